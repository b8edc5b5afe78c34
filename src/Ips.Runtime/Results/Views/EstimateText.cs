using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Runtime.Checks;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Results.Views;

/// <summary>The words and table rows that effects, regressions and sensitivity bounds share.</summary>
internal static class EstimateText
{
    public static string Treatment(IEnumerable<Model> models) =>
        Wording.List(models.Select(model => Labels.Of(model).Covariate(model.Spec.Left)).Distinct(), "or");

    /// <summary>Whom an estimate is really for, after any subset and trim.</summary>
    public static string People(Population population, double trim, IEnumerable<Model> models)
    {
        string?[] subsets = [.. models.Select(model => model.Spec.Settings["subset"]?.ToString()).Distinct()];
        string[] limits =
        [
            .. subsets switch
            {
                [null] => [],
                [string only] => [Wording.Shorten(only)],
                _ => new[] { "each model's own subset" },
            },
            .. trim > 0 ? new[] { Kept(trim, models) } : [],
        ];
        string people = population == Population.Everyone && limits.Length > 0 ? "those" : population.People;
        return limits.Length == 0 ? people : $"{people} with {string.Join(" and ", limits)}";
    }

    public static string Interval(Uncertainty uncertainty, bool isUniform = false) =>
        $"{Wording.Number(100 * uncertainty.Level, 10)}% {(isUniform ? "uniform band" : "interval")}";

    /// <summary>The decimals that suit some standard errors or, if none is positive, the sizes of the estimates.</summary>
    public static int Decimals(IEnumerable<double> errors, IEnumerable<double> sizes)
    {
        double largest = errors.Max();
        return Digits.For(largest > 0 ? errors.Where(error => error > 1e-3 * largest) : sizes);
    }

    /// <summary>Each arm's effective size and the largest imbalance, with a cell for each model. A model may lack a check.</summary>
    public static IEnumerable<string[]> WeightRows(IReadOnlyList<WeightCheck?> checks)
    {
        foreach (string arm in checks.SelectMany(ArmsInOrder).Distinct())
        {
            string Size(WeightCheck? check) =>
                check?.Arms.FirstOrDefault(one => one.Name == arm) is { } size ? Digits.Fixed(size.Effective, 0) : "";

            yield return [$"effective rows, {arm}", .. checks.Select(Size)];
        }

        if (checks.Any(check => check?.Gaps.Count > 0))
        {
            yield return
            [
                "largest SMD",
                .. checks.Select(check => check?.Gaps.Count > 0 ? Digits.Fixed(check.LargestGap, 3) : ""),
            ];
        }
    }

    /// <summary>Two arms are shown as they are spoken of, the treated first.</summary>
    public static IEnumerable<string> ArmsInOrder(WeightCheck? check) =>
        check is null ? []
        : check.Arms.Count == 2 ? [check.Arms[1].Name, check.Arms[0].Name]
        : check.Arms.Select(arm => arm.Name);

    public static IEnumerable<string[]> DrawRows(IReadOnlyList<Bootstrap?> bootstraps) =>
        bootstraps[0] is null
            ? []
            :
            [
                ["failed draws", .. bootstraps.Select(bootstrap => Wording.Count(bootstrap!.Failures.Count))],
                ["unconverged draws", .. bootstraps.Select(bootstrap => Wording.Count(bootstrap!.Unconverged))],
            ];

    public static IEnumerable<string[]> RowCounts(
        IReadOnlyList<Model> models,
        RowFilter filter,
        IEnumerable<Observation?> observations,
        bool always
    )
    {
        if (filter.Trim > 0)
        {
            int Trimmed(Model model) =>
                Vectors.Where(model.RowCount, row => !model.Score.Values.IsWithin(row, filter.Trim)).Length;

            yield return ["rows trimmed", .. models.Select(model => Wording.Count(Trimmed(model)))];
        }

        if (filter.Observed is not null)
        {
            yield return
            [
                "outcomes missing",
                .. observations.Select(observed => Wording.Count(observed!.Present.AsSpan().Count(0))),
            ];
        }

        if (always || models.DistinctBy(model => model.RowCount).Count() > 1)
        {
            yield return ["rows", .. models.Select(model => Wording.Count(model.RowCount))];
        }
    }

    public static string? DrawNote(Uncertainty uncertainty, string what = "Standard errors") =>
        uncertainty.Draws > 0
            ? FormattableString.Invariant(
                $"{what} from {Wording.Count(uncertainty.Draws)} bootstrap draws, with seed {uncertainty.Seed}."
            )
            : null;

    public static string? ObservedNote(OptionSet options) =>
        options["observed"] is { } terms
            ? $"Weighted for missing outcomes, by {Wording.Shorten(terms.ToString(), 200)}."
            : null;

    /// <summary>A table for a file, which will be read without the run's warnings beside it.</summary>
    public static Grid WithWarnings(Grid grid, Result result) =>
        grid with
        {
            Notes = [.. grid.Notes, .. WarningNotes(result)],
        };

    public static IEnumerable<string> WarningNotes(Result result) =>
        result.Warnings.Select(warning => $"Warning: {warning.Message}");

    public static string WithError(double estimate, double error, int decimals) =>
        $"{Digits.Fixed(estimate, decimals)} ({Digits.Fixed(error, decimals)})";

    private static string Kept(double trim, IEnumerable<Model> models) =>
        models.Any(model => model.Plan.HasSeveralArms)
            ? $"a probability of at least {Wording.Number(trim)} for every arm"
            : $"scores in [{Wording.Number(trim)}, {Wording.Number(1 - trim)}]";
}
