using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The statistical troubles that a fit can have, each with what to do.</summary>
internal static class ModelWarnings
{
    public const double LeastScore = 0.001;
    private const double WidestUnits = 100;
    public const int FewRows = 20;
    private const int FewClusters = 30;
    private const double LargestShare = 0.25;
    private const double LevelGap = 0.03;

    /// <summary>Staiger and Stock's rule of thumb for the first stage's F.</summary>
    public const double WeakF = 10;

    private static readonly (string Code, Func<Model, string?> Message)[] All =
    [
        ("aliased", Aliased),
        ("aliased", AliasedBalance),
        ("separation", OfScore(Separated)),
        ("not-converged", OfScore(Unconverged)),
        ("approximation", Unsettled),
        ("units", Units),
        ("overlap", OfScore(Overlap)),
        ("large-weight", LargeWeight),
        ("small-arm", SmallArm),
        ("few-clusters", Clusters),
        ("stacked-copies", Stacked),
        ("weak-instrument", Instrument),
        ("score-level", OfScore(Level)),
    ];

    public static void Raise(Model model, Warn warn)
    {
        foreach ((string code, Func<Model, string?> describe) in All)
        {
            if (describe(model) is { } message)
            {
                warn(code, message);
            }
        }
    }

    /// <summary>Names the columns that are not kept, if there are any.</summary>
    public static string? Dropped(IReadOnlyList<string> names, IEnumerable<int> kept, string where)
    {
        string[] lost = [.. Enumerable.Range(0, names.Count).Except(kept).Select(j => names[j])];
        return lost.Length == 0
            ? null
            : $"Dropped {Wording.List(lost)} from {where}: constant, or a combination of earlier columns. "
                + "The estimates are not affected.";
    }

    private static Func<Model, string?> OfScore(Func<Model, string?> describe) =>
        model => model.Plan.HasScore ? describe(model) : null;

    /// <summary>By the names that mice, Stata, SAS and SPSS give the column that numbers their copies.</summary>
    private static string? Stacked(Model model) =>
        Array.Find([".imp", "_mi_m", "_Imputation_", "Imputation_"], name =>
            model.Plan.Frame.Rows.Find(name) is NumberColumn copy && copy.Values.Distinct().Skip(1).Any()
        )
            is { } column
            ? $"The column {column} numbers imputed copies, and this model takes their rows for different people, "
                + $"so its errors are too small. Put copies `{column}` before it."
            : null;

    private static string? Aliased(Model model) =>
        Dropped(model.Sample.Names, model.Fitted.Columns.Kept, "the formula");

    private static string? AliasedBalance(Model model) =>
        model.Plan.Frame.Balance is { } balance
            ? Dropped(balance.Names, model.Fitted.Columns.Balanced.Append(0), "balance=")
            : null;

    private static string? Separated(Model model)
    {
        ScoreFit fit = model.Score;
        if (fit.Equation.SeparatingDirections.Count == 0)
        {
            return null;
        }

        string[] columns =
        [
            .. fit.Kept.Where(fit.IsSeparated).Select(j => fit.Sample.Names[j]).Except(["(Intercept)"]),
        ];
        if (columns.Length > 0 && columns.All(model.Plan.Frame.CodedColumns.Contains))
        {
            // A code for missing only looks like separation, and has its own warning.
            return null;
        }

        return $"{Wording.Count(fit.Values.Model.Separated.Count(separated => separated), "row")} of a kind that is "
            + "found in one arm only, "
            + $"marked out by {Wording.List(columns)}. Those coefficients have no finite value, "
            + "and those rows no counterpart. "
            + "Merge the category with another, or leave it out with keep.";
    }

    private static string? Unconverged(Model model)
    {
        const string Fix =
            "Do not rely on this fit. Use fewer terms, another weight= or method=, or rows where the arms overlap.";
        return model.Score.Solution switch
        {
            { Ending: Ending.Drifted } => $"The objective has no minimum or no root, and the coefficients drift. {Fix}",
            { Ending: Ending.Stalled } =>
                $"The optimiser stopped short of a minimum after {Wording.Count(model.Iterations, "step")}. {Fix}",
            { IsIdentified: false } => "The objective is flat in some direction, so other coefficients fit as well. "
                + "Do not rely on this fit. Use fewer terms, balance more columns, or try another weight= or method=.",
            _ => null,
        };
    }

    private static string? Unsettled(Model model) =>
        model.Fitted is DirectWeights { UnsettledMove: { } move }
            ? $"At its largest size ({model.Approximation}) the kernel was still moving the weights by "
                + $"{Digits.Percent(move, 0)}. "
                + "The means are exact and the errors valid, but finer differences in the distributions remain. "
                + "Balance fewer terms with balance=."
        : model.Converged && model.Fitted.Approximation is { Error: > IntegratedScore.Tolerance } kernel
            ? $"At its largest size ({kernel.Description}) the kernel was still moving the coefficients by "
                + $"{Wording.Number(kernel.Error, 2)} standard errors. "
                + "The estimates and errors are valid, but may differ from those of exact=true."
        : null;

    private static string? Units(Model model)
    {
        WeightFit fit = model.Fitted;
        if (!fit.UsesKernel || fit.Options is not { Weight.DependsOnUnits: true, Standardize: false })
        {
            return null;
        }

        DesignMatrix columns = model.Plan.Frame.Balance ?? model.Plan.Frame.Design;
        var spreads = Array.ConvertAll(fit.Columns.Balanced, j =>
            (Size: Descriptive.StandardDeviation(columns.Values.Column(j)), Name: columns.Names[j])
        );
        var (widest, narrowest) = (spreads.Max(), spreads.Min());
        double ratio = widest.Size / narrowest.Size;
        return ratio > WidestUnits
            ? $"weight={fit.Options.Weight.Name} depends on units, "
                + $"and {widest.Name} varies {Wording.Count((long)Math.Min(1e18, ratio))} "
                + $"times as much as {narrowest.Name}, so it drowns the rest. Add standardize=true."
            : null;
    }

    /// <summary>
    /// A row does harm where some arm's weight t/p_a would be huge, which is never so for overlap or a population's own
    /// arm.
    /// </summary>
    private static string? Overlap(Model model)
    {
        (ScoreValues score, int rows, Population target) = (
            model.Score.Values,
            model.Score.Sample.Count,
            model.Score.Options.Target
        );
        bool DoesHarm(int row) =>
            target.OwnArm is { } own ? score.Probability(row, 1 - own) < LeastScore : !score.IsWithin(row, LeastScore);

        int count = target == Population.Overlap ? 0 : Vectors.Where(rows, DoesHarm).Length;
        if (count == 0)
        {
            return null;
        }

        string scores = target.OwnArm switch
        {
            _ when model.Plan.HasSeveralArms => "An arm's probability is under 0.001",
            1 => "The score is over 0.999",
            0 => "The score is under 0.001",
            _ => "The score is outside [0.001, 0.999]",
        };
        return $"{scores} in {Wording.Count(count)} of {Wording.Count(rows)} rows, so the arms overlap poorly there. "
            + $"Look at the overlap plot; then {OverlapFix(model)}.";
    }

    private static string OverlapFix(Model model)
    {
        ScoreValues score = model.Score.Values;
        bool HasRare(int arm) =>
            Enumerable.Range(0, model.Score.Sample.Count).Any(row => score.Probability(row, arm) < LeastScore);

        return model.Spec.HasHistory ? "use cap= on the result"
            : model.Spec.HasInstrument ? "restrict the sample, or use trim= on the effect"
            : model.Plan.HasSeveralArms ? "estimate ato, or use trim= on the effect"
            : !HasRare(0) && model.Spec.Target == ScoreTarget.All
                ? "estimate att with target=treated, which those rows do not harm"
            : "estimate ato with target=overlap, or use trim= on the effect";
    }

    private static string? LargeWeight(Model model)
    {
        ArmSize arm = model.ArmSizes.MaxBy(one => one.LargestShare)!;
        return arm.LargestShare > LargestShare && SmallArm(model) is null
            ? $"One row has {Wording.Number(100 * arm.LargestShare, 3)}% of {arm.Title}'s weight, "
                + "so estimates and errors rest on it. "
                + $"Use {(model.Plan.HasScore && model.Spec.IsPlain ? "trim" : "cap")}= on the effect or restrict the "
                + "sample, and check the errors with bootstrap=."
            : null;
    }

    private static string? SmallArm(Model model)
    {
        var sizes =
            from arms in new[] { model.Plan.Frame.Treatment, model.Plan.Frame.Instrument }.OfType<Arms>()
            from arm in Enumerable.Range(0, arms.Count)
            select (Rows: arms.RowsIn(arm), Name: $"{arms.Name} = {arms.Values[arm]}");
        (int rows, string name) = sizes.MinBy(size => size.Rows);
        return rows < FewRows || rows <= model.Fitted.Columns.Kept.Length
            ? $"{(model.Spec.IsDose ? "The sample" : $"The arm {name}")} has only {Wording.Count(rows, "row")}, "
                + $"for {Wording.Count(model.Fitted.Columns.Kept.Length, "coefficient")}. "
                + "Standard errors assume many more, and are too small. Use more data or fewer terms."
            : null;
    }

    public static string? Clusters(Model model) =>
        model.Spec.Strata is null && model.Plan.Frame.Clusters is { Labels.Count: < FewClusters and int count }
            ? $"There are only {count} clusters. With fewer than {FewClusters}, standard errors tend to be too small: "
                + "read the intervals as optimistic, or cluster at a finer level if the design allows."
            : null;

    /// <summary>
    /// Normalised weights barely depend on the level of a flat score, so IPS cannot find it. κ does depend on it.
    /// </summary>
    private static string? Level(Model model)
    {
        Sample sample = model.Sample;
        if (model.Score.Options is not { IsIntegrated: true, Compliers: ComplierWeights.Kappa })
        {
            return null;
        }

        double share = Vectors.Dot(sample.Mass, Matrix.Over(sample.Modelled).Data);
        double mean = Vectors.Dot(sample.Mass, [.. model.Scores]);
        return
            Math.Abs(mean - share) > Math.Max(LevelGap, 4 * Math.Sqrt(share * (1 - share)) * Vectors.Norm(sample.Mass))
            ? $"The scores average {Wording.Number(mean, 3)}, and the share assigned is {Wording.Number(share, 3)}. "
                + "With κ weights, local IPS can miss the score's level, and its effects are then biased. "
                + "Use compliers=wald."
            : null;
    }

    private static string? Instrument(Model model)
    {
        if (model.FirstStage is not { } stage)
        {
            return null;
        }

        Arms instrument = model.Plan.Frame.Instrument!;
        double f = Math.Pow(stage.Value / stage.StandardError, 2);
        string shift =
            $"{instrument.Name} = {instrument.Values[1]} changes the share treated by {Wording.Number(stage.Value, 2)}";
        if (!(f >= WeakF))
        {
            return $"The instrument is weak{(stage.Value < 0 ? ", and may be reversed" : "")}: "
                + $"{shift} (F = {Wording.Number(f, 2)}, under {WeakF}). "
                + "Effects for compliers and their intervals are unreliable. Report the instrument's own effect, "
                + "or find a stronger one.";
        }

        return stage.Value < 0
            ? $"The instrument is reversed: {shift}. If its other value is the one that encourages treatment, "
                + "name that with assigned=."
            : null;
    }
}
