using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Views;

/// <summary>The table of an effect: a column for each model, and a few rows for each group, arm and point.</summary>
internal sealed class EffectTable(Effect effect, bool isFull, int? asked = null)
{
    private readonly int armDecimals = asked
        ?? EstimateText.Decimals(
            effect.Estimates.Select(one => Math.Min(one.TreatedStandardError, one.ControlStandardError)),
            effect.Estimates.Select(one => Math.Max(Math.Abs(one.Treated), Math.Abs(one.Control)))
        );

    private readonly bool hasArms = effect.Estimates.Any(one => one.Arm is not null);

    public int Decimals { get; } =
        asked
        ?? EstimateText.Decimals(
            effect.Estimates.Select(one => one.StandardError),
            effect.Estimates.Select(one => Math.Max(Math.Abs(one.Treated), Math.Abs(one.Control)))
        );

    public string? GroupName =>
        effect.Statement.Options["by"] is { } by ? Labels.Of(Parts[0].Model).Categories(by) : null;

    public string AxisName =>
        Request.Statistic.Axis switch
        {
            Axis.None => "",
            Axis.Quantiles => "quantile",
            Axis.Times => "time",
            _ => "at",
        };

    private IReadOnlyList<EffectPart> Parts => effect.Parts;

    private EffectRequest Request => Parts[0].Request;

    private bool HasGroups => Request.Groups is not null;

    private bool HasPoints => Request.Statistic.Axis != Axis.None;

    /// <summary>Whether there is one estimate for each model, which then has a row for each of its numbers.</summary>
    private bool IsSingle => !HasGroups && !hasArms && !HasPoints;

    /// <summary>A ratio or a survival curve means little without the two values that it compares.</summary>
    private bool ShowsArms => isFull || Request.Contrast.IsRatio || Request.Statistic.Axis == Axis.Times;

    private string Interval => EstimateText.Interval(Request.Uncertainty, Request.Uniform);

    public Grid Build(string title)
    {
        string[] corner = HasGroups ? [GroupName!, AxisName] : [AxisName];
        return new Grid(title)
        {
            Header = [.. corner, .. Parts.Select(part => part.Model.Label)],
            Labels = corner.Length,
            Rows =
            [
                .. effect
                    .Estimates.GroupBy(one => one.Group)
                    .SelectMany(group => Under(group.Key, GroupRows([.. group]))),
                .. Under(null, Footer()),
            ],
            Notes = [.. Notes().Concat(MethodNotes()).OfType<string>()],
        };
    }

    private static string? If(bool condition, string note) => condition ? note : null;

    private static string Point(EffectEstimate one) => one.At is { } at ? Wording.Number(at) : "";

    private static string Join(params string?[] parts) =>
        string.Join(", ", parts.Where(part => !string.IsNullOrEmpty(part)));

    /// <summary>With groups, puts a group's label before its first row.</summary>
    private IEnumerable<string[]> Under(string? group, IEnumerable<string[]> rows) =>
        HasGroups ? rows.Select((row, index) => (string[])[index == 0 ? group ?? "" : "", .. row]) : rows;

    /// <summary>A row with the cell of each model that has one of the estimates.</summary>
    private string[] Row(string label, IEnumerable<EffectEstimate> estimates, Func<EffectEstimate, string> cell) =>
        [
            label,
            .. Parts.Select(part =>
                estimates.FirstOrDefault(one => ReferenceEquals(one.Part, part)) is { } found ? cell(found) : ""
            ),
        ];

    private string Number(double value) => Digits.Fixed(value, Decimals);

    private string Arm(double value, double error) =>
        $"{Digits.Fixed(value, armDecimals)} ({Digits.Fixed(error, armDecimals)})";

    private IEnumerable<string[]> GroupRows(EffectEstimate[] group)
    {
        List<string[]> rows = [];
        foreach (var curve in group.GroupBy(one => one.Arm))
        {
            rows.AddRange(curve.GroupBy(one => one.At).SelectMany(EstimateRows));
            if (Request.Uniform)
            {
                rows.Add(
                    Row(Join("p: no effect anywhere", curve.Key), curve, one => Digits.Probability(one.NoEffectP))
                );
            }

            if (Request is { Uniform: true, At.Length: > 1 })
            {
                rows.Add(
                    Row(Join("p: same effect everywhere", curve.Key), curve, one =>
                        Digits.Probability(one.ConstantEffectP)
                    )
                );
            }
        }

        foreach (var point in group.Where(one => one.Arm is not null).GroupBy(Point))
        {
            rows.Add(Row(Join("p: all arms alike", point.Key), point, one => Digits.Probability(one.EqualArmsP)));
        }

        if (isFull && Request.Statistic.NeedsDensity && Request.Uncertainty.Draws == 0)
        {
            rows.Add(Row("bandwidth", group, one => Digits.Short(one.Part.Numbers.Bandwidths[one.Point.Group])));
        }

        WeightCheck?[] checks =
        [
            .. Parts.Select(part => part.Checks.FirstOrDefault(check => check.Group.Label == group[0].Group)),
        ];
        return [.. rows, .. EstimateText.WeightRows(checks)];
    }

    private IEnumerable<string[]> EstimateRows(IEnumerable<EffectEstimate> models)
    {
        EffectEstimate first = models.First();
        string indent = IsSingle ? "" : "  ";
        string name = Request.Contrast.IsRatio ? Request.Contrast.Title : "estimate";
        if (IsSingle)
        {
            yield return Row(name, models, one => Number(one.Estimate));
            yield return Row("std. error", models, one => Number(one.StandardError));
        }
        else
        {
            string label = Join(first.Arm, Point(first));
            yield return Row(label.Length > 0 ? label : name, models, one =>
                $"{Number(one.Estimate)} ({Number(one.StandardError)})"
            );
        }

        yield return Row(IsSingle ? Interval : "", models, one => Digits.Interval(one.Lower, one.Upper, Decimals));
        if (isFull || !HasPoints)
        {
            yield return Row($"{indent}p-value", models, one => Digits.Probability(one.P));
        }

        if (ShowsArms)
        {
            yield return Row($"{indent}{(hasArms ? "this arm" : "treated")}", models, one =>
                Arm(one.Treated, one.TreatedStandardError)
            );
            yield return Row($"{indent}control", models, one => Arm(one.Control, one.ControlStandardError));
        }

        if (Request.Contrast == Contrast.Ratio)
        {
            yield return Row($"{indent}E-value", models, one => Digits.Fixed(one.EValue, 2));
        }

        if (first.Truth is not null)
        {
            yield return Row($"{indent}truth", models, one => Number(one.Truth!.Value));
        }
    }

    private IEnumerable<string[]> Footer()
    {
        IEnumerable<string[]> equalGroups = effect
            .Estimates.Where(one => one.Part.Checks.Count > 1)
            .GroupBy(one => Join("p: same in all groups", one.Arm, Point(one)))
            .Select(same => Row(same.Key, same, one => Digits.Probability(one.EqualGroupsP)));
        bool showsShare = isFull && Request.Population == Population.Compliers;
        return
        [
            .. equalGroups,
            .. ExplainedRows(),
            .. EstimateText.DrawRows([.. Parts.Select(part => part.Numbers.Bootstrap)]),
            .. showsShare
                ? [Row("share of compliers", effect.Estimates, one => Digits.Fixed(one.Part.Model.ComplierShare, 3))]
                : Array.Empty<string[]>(),
            .. EstimateText.RowCounts(
                [.. Parts.Select(part => part.Model)],
                Request.Filter,
                Parts.Select(part => part.Request.Filter.Observed),
                isFull
            ),
        ];
    }

    private IEnumerable<string[]> ExplainedRows()
    {
        if (Parts[0].Numbers.Explained is not null)
        {
            yield return Row("out-of-fold R²", effect.Estimates, one =>
                Digits.Fixed(one.Part.Numbers.Explained!.Value.Learner, 3)
            );
            yield return Row("  of a linear model", effect.Estimates, one =>
                Digits.Fixed(one.Part.Numbers.Explained!.Value.Linear, 3)
            );
        }
    }

    private IEnumerable<string?> Notes()
    {
        string controls = Wording.List(
            Parts
                .Where(part => part.Model.Plan.HasSeveralArms)
                .Select(part => Wording.Quote(part.Model.Arms[0]))
                .Distinct(),
            "or"
        );
        yield return If(!IsSingle, $"Estimates (standard errors) and [{Interval}s].");
        yield return If(hasArms, $"Each arm is set against the control, {controls}.");
        yield return If(
            ShowsArms && !hasArms,
            "Treated and control are the statistic with and without treatment (standard errors)."
        );
        yield return If(
            Request.Contrast == Contrast.Ratio,
            "E-value: the ratio that a hidden confounder needs, with both treatment and outcome, to explain this away."
        );
    }

    /// <summary>How the estimates were made, and why any is missing.</summary>
    public IEnumerable<string?> MethodNotes()
    {
        yield return EstimateText.DrawNote(Request.Uncertainty);
        if (Request.Adjust is { } model)
        {
            string terms = Wording.Shorten(effect.Statement.Options["adjust"]!.ToString(), 200);
            yield return $"Doubly robust, adjusted for {terms} by {model.Description}.";
        }

        yield return EstimateText.ObservedNote(effect.Statement.Options);
        yield return If(
            Request.Population == Population.Compliers
                && Parts.Any(part => part.Checks.Any(check => check.LargestGap > Warnings.WeightWarnings.LargeGap)),
            "The compliers' arms differ widely (SMD). Their weights have both signs, so the estimate is noisy."
        );
        yield return If(
            effect.Estimates.Any(one => double.IsNaN(one.StandardError)),
            $"{Digits.None}: the outcome has no positive density there, so there is no standard error."
        );
        yield return If(
            effect.Estimates.Any(one => one.StandardError == 0),
            $"{Digits.None}: where nothing varies there is no p-value."
        );
    }
}
