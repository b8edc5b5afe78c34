using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Presentation.Views;

/// <summary>The words and table rows that effects, regressions and sensitivity bounds share.</summary>
internal static class EstimateText
{
    /// <summary>Whom an estimate is really for, after any subset and trim.</summary>
    public static string People(
        Population population,
        double trim,
        IEnumerable<Model> models,
        Expression? subset = null
    )
    {
        string Words(Model model, Expression condition) => Wording.Shorten(Labels.Of(model).Column(condition));
        bool isOfControls = models.Any(model => model.Spec.Design == ModelDesign.Did);
        string?[] subsets =
        [
            .. models
                .Select(model => model.Spec is { HasHistory: false, Subset: { } own } ? Words(model, own) : null)
                .Distinct(),
        ];
        string[] limits =
        [
            .. subsets switch
            {
                [null] => [],
                [string only] => [only],
                _ => new[] { "each model's own subset" },
            },
            .. subset is null ? [] : new[] { Words(models.First(), subset) },
            .. trim > 0 && !isOfControls ? new[] { Kept(trim, models) } : [],
        ];
        string controls =
            trim > 0 && isOfControls ? $" (leaving out controls with scores over {Wording.Number(1 - trim)})" : "";
        string people = population == Population.Everyone && limits.Length > 0 ? "those" : population.People;
        return (limits.Length == 0 ? people : $"{people} with {string.Join(" and ", limits)}") + controls;
    }

    public static string Interval(Uncertainty uncertainty, bool isUniform = false) =>
        $"{Wording.Number(100 * uncertainty.Level, 10)}% {(isUniform ? "uniform band" : "interval")}";

    /// <summary>
    /// The decimals that suit some standard errors or, if none is positive, the sizes of the estimates.
    /// </summary>
    public static int Decimals(IEnumerable<double> errors, IEnumerable<double> sizes)
    {
        double largest = errors.Max();
        return Digits.For(largest > 0 ? errors.Where(error => error > 1e-3 * largest) : sizes);
    }

    public static IEnumerable<string[]> DrawRows(IReadOnlyList<ResultPart> parts) =>
        parts[0].Set.Bootstrap is null
            ? []
            :
            [
                ["failed draws", .. parts.Select(part => Wording.Count(part.Set.Bootstrap!.Failures.Count))],
                ["unconverged draws", .. parts.Select(part => Wording.Count(part.Set.Bootstrap!.Unconverged))],
            ];

    public static string? DrawNote(Uncertainty uncertainty, string what = "Standard errors") =>
        uncertainty.Draws > 0
            ? FormattableString.Invariant(
                $"{what} from {Wording.Count(uncertainty.Draws)} bootstrap draws, with seed {uncertainty.Seed}."
            )
            : null;

    public static string WithError(double estimate, double error, int decimals) =>
        $"{Digits.Fixed(estimate, decimals)} ({Digits.Fixed(error, decimals)})";

    /// <summary>As in "0.79 (0.66 to 0.95)". With no ends, the value alone.</summary>
    public static string WithRange(double value, double lower, double upper, int decimals) =>
        Digits.Fixed(value, decimals)
        + (double.IsNaN(lower) ? "" : $" ({Digits.Fixed(lower, decimals)} to {Digits.Fixed(upper, decimals)})");

    private static string Kept(double trim, IEnumerable<Model> models) =>
        models.Any(model => model.Plan.HasSeveralArms)
            ? $"a probability of at least {Wording.Number(trim)} for every arm"
            : $"scores in [{Wording.Number(trim)}, {Wording.Number(1 - trim)}]";
}
