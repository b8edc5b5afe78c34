using Ips.Lang.Diagnostics;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

/// <summary>An effect's models side by side.</summary>
internal sealed class EffectView(Effect effect) : View
{
    private readonly int decimals = Decimals(effect.Estimates);

    private EffectRequest Request => effect.Curves[0].Request;

    private Statistic Statistic => Request.Estimand.Statistic;

    private string Subject => $"{effect.Estimand}({effect.Outcome})";

    private string Meaning =>
        $"effect on the {Statistic.Name} of {effect.Outcome} for {Request.Estimand.Population.Name}";

    private string Interval =>
        $"{Wording.Number(100 * Request.Level, 10)}% {(Request.Uniform ? "uniform band" : "interval")}";

    /// <summary>Whether there is a curve to draw.</summary>
    public bool IsCurve => Request.At.Length > 1;

    public override IEnumerable<Grid> Summary() =>
        [Table($"effect {effect.Name}: {Subject}, the {Meaning}", withArms: false)];

    public override IEnumerable<Grid> Full() =>
        [Table($"effect {effect.Name}: {Subject}, the {Meaning}", withArms: true)];

    public override IEnumerable<Grid> Saved() =>
        [
            Table($"The {Meaning}", withArms: false) with
            {
                Notes =
                [
                    .. Notes(withArms: false),
                    .. effect.Warnings.Select(warning => $"Warning: {warning.Message}"),
                ],
            },
        ];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        effect
            .Models.Zip(effect.Curves)
            .SelectMany(pair =>
                effect
                    .Of(pair.First.Name)
                    .Select(one =>
                        (
                            "effects",
                            new Fields
                            {
                                ["name"] = effect.Name,
                                ["model"] = one.Model,
                                ["estimand"] = effect.Estimand,
                                ["outcome"] = effect.Outcome,
                                ["at"] = one.At,
                                ["estimate"] = one.Estimate,
                                ["se"] = one.StandardError,
                                ["lower"] = one.Lower,
                                ["upper"] = one.Upper,
                                ["p"] = one.P,
                                ["level"] = Request.Level,
                                ["treated"] = one.Treated,
                                ["control"] = one.Control,
                                ["converged"] = one.Converged,
                                ["no_effect_p"] = one.NoEffectP,
                                ["constant_effect_p"] = one.ConstantEffectP,
                                ["failed_draws"] = pair.Second.Bootstrap?.Failures.Count,
                            }
                        )
                    )
            );

    public Canvas Plot(string? title)
    {
        (string Name, Mark[] Marks)[] models =
        [
            .. effect.Models.Select(model =>
                (
                    model.Label,
                    Array.ConvertAll(effect.Of(model.Name), one => new Mark(
                        one.At ?? 0,
                        one.Estimate,
                        one.Lower,
                        one.Upper
                    ))
                )
            ),
        ];
        string measure = $"{effect.Estimand.ToUpperInvariant()} on {Wording.Shorten(effect.Outcome, 24)}";
        return IsCurve
            ? EffectPlot.Curves(
                title,
                Statistic.Axis == Axis.Quantiles ? "Quantile" : effect.Outcome,
                $"{measure}, with {Interval}s",
                models
            )
            : EffectPlot.Intervals(
                title,
                $"{measure}{(Statistic.Axis == Axis.None ? "" : $" at {Wording.Number(Request.At[0])}")}, with {Interval}s",
                [.. models.Select(model => (model.Name, model.Marks[0]))]
            );
    }

    private static int Decimals(IReadOnlyList<EffectEstimate> estimates)
    {
        double largest = estimates.Max(one => one.StandardError);
        return Digits.For(
            largest > 0
                ? estimates.Select(one => one.StandardError).Where(error => error > 1e-3 * largest)
                : estimates.Select(one => Math.Max(Math.Abs(one.Treated), Math.Abs(one.Control)))
        );
    }

    private Grid Table(string title, bool withArms) =>
        new(title)
        {
            Header =
            [
                Statistic.Axis switch
                {
                    Axis.None => "",
                    Axis.Quantiles => "quantile",
                    _ => "at",
                },
                .. effect.Models.Select(model => model.Label),
            ],
            Rows =
            [
                .. Enumerable.Range(0, Request.At.Length).SelectMany(point => Rows(point, withArms)),
                .. Footer(withArms),
            ],
            Notes = [.. Notes(withArms)],
        };

    private string Number(double value) => Digits.Fixed(value, decimals);

    private IEnumerable<string[]> Rows(int point, bool withArms)
    {
        string[] Row(string label, Func<EffectEstimate, string> cell) =>
            [label, .. effect.Models.Select((_, m) => cell(effect.Estimates[(m * Request.At.Length) + point]))];
        bool single = Statistic.Axis == Axis.None;
        string[]?[] rows =
        [
            single
                ? Row("estimate", one => Number(one.Estimate))
                : Row(Wording.Number(Request.At[point]), one =>
                    $"{Number(one.Estimate)} ({Number(one.StandardError)})"
                ),
            single ? Row("std. error", one => Number(one.StandardError)) : null,
            Row(single ? Interval : "", one => Digits.Interval(one.Lower, one.Upper, decimals)),
            single || withArms ? Row(single ? "p-value" : "  p-value", one => Digits.Probability(one.P)) : null,
            withArms ? Row(single ? "treated" : "  treated", one => Number(one.Treated)) : null,
            withArms ? Row(single ? "control" : "  control", one => Number(one.Control)) : null,
            effect.Truth is { } truth ? Row(single ? "truth" : "  truth", _ => Number(truth[point])) : null,
        ];
        return rows.OfType<string[]>();
    }

    private IEnumerable<string[]> Footer(bool full)
    {
        string[]? Row(bool shown, string label, Func<Model, EffectCurve, string> cell) =>
            shown ? [label, .. effect.Models.Zip(effect.Curves, cell)] : null;
        string[]?[] rows =
        [
            Row(Request.Uniform, "p: no effect anywhere", (_, curve) =>
                Digits.Probability(curve.Band?.NoEffect ?? double.NaN)
            ),
            Row(Request.Uniform && IsCurve, "p: same effect everywhere", (_, curve) =>
                Digits.Probability(curve.Band?.ConstantEffect ?? double.NaN)
            ),
            Row(Request.Draws > 0, "failed draws", (_, curve) => Wording.Count(curve.Bootstrap!.Failures.Count)),
            Row(Request.Trim > 0, "rows trimmed", (model, _) =>
                Wording.Count(Vectors.Where(model.RowCount, i => !model.Score.Values.IsWithin(i, Request.Trim)).Length)
            ),
            Row(full && Request.Estimand.IsLocal, "share of compliers", (model, _) =>
                Digits.Fixed(model.ComplierShare, 3)
            ),
            Row(full && Statistic.NeedsDensity && Request.Draws == 0, "bandwidth", (_, curve) =>
                Digits.Short(curve.Bandwidth)
            ),
            Row(full || effect.Models.DistinctBy(model => model.RowCount).Count() > 1, "rows", (model, _) =>
                Wording.Count(model.RowCount)
            ),
        ];
        return rows.OfType<string[]>();
    }

    private IEnumerable<string> Notes(bool withArms) =>
        new[]
        {
            Statistic.Axis == Axis.None ? null : $"Estimates (standard errors) and [{Interval}s].",
            withArms ? "Treated and control are the statistic with and without treatment." : null,
            Request.Draws > 0 ? $"Standard errors from {Wording.Count(Request.Draws)} bootstrap draws." : null,
            effect.Adjustment is { } terms ? $"Doubly robust, adjusted for {Wording.Shorten(terms, 200)}." : null,
            Request.Trim > 0
                ? $"Scores outside [{Wording.Number(Request.Trim)}, {Wording.Number(1 - Request.Trim)}] get no weight."
                : null,
            effect.Estimates.Any(one => double.IsNaN(one.StandardError))
                ? $"{Digits.None}: the outcome has no positive density there, so there is no standard error."
                : null,
            effect.Estimates.Any(one => one.StandardError == 0)
                ? $"{Digits.None}: where nothing varies there is no p-value."
                : null,
        }.OfType<string>();
}
