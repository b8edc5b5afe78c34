using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Warnings;

/// <summary>The statistical troubles that a fit can have, each with what to do.</summary>
internal static class ModelWarnings
{
    private const double LeastScore = 0.001;
    private const double WidestUnits = 100;
    private const int FewRows = 20;
    private const int FewClusters = 30;
    private const double LargestShare = 0.25;
    private const double LevelGap = 0.03;

    /// <summary>Staiger and Stock's rule of thumb for the first stage's F.</summary>
    private const double WeakF = 10;

    private static readonly (string Code, Func<Model, string?> Message)[] All =
    [
        ("aliased", Aliased),
        ("aliased", AliasedBalance),
        ("separation", Separated),
        ("not-converged", Unconverged),
        ("approximation", Unsettled),
        ("units", Units),
        ("overlap", Overlap),
        ("large-weight", LargeWeight),
        ("small-arm", SmallArm),
        ("few-clusters", Clusters),
        ("weak-instrument", Instrument),
        ("score-level", Level),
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
    public static string? Dropped(IReadOnlyList<string> names, IEnumerable<int> kept, string where) =>
        Enumerable.Range(0, names.Count).Except(kept).ToArray() is [_, ..] lost
            ? $"Dropped {Wording.List(lost.Select(j => names[j]))} from {where}: constant, or a combination of earlier columns. The estimates are not affected."
            : null;

    private static string? Aliased(Model model) => Dropped(model.Score.Sample.Names, model.Score.Kept, "the formula");

    private static string? AliasedBalance(Model model) =>
        model.Plan.Frame.Balance is { } balance
            ? Dropped(balance.Names, model.Score.Balanced.Append(0), "balance=")
            : null;

    private static string? Separated(Model model)
    {
        ScoreFit fit = model.Score;
        return fit.SeparatingDirections.Count == 0
            ? null
            : $"{Wording.Count(fit.Values.Model.Settled.Count(settled => settled), "row")} of a kind that is found in one arm only, marked out by "
                + $"{Wording.List(fit.Kept.Where(j => !fit.IsFinite(j)).Select(j => fit.Sample.Names[j]).Where(name => name != "(Intercept)"))}. "
                + "Those coefficients have no finite value, and those rows no counterpart. Merge the category with another, or leave it out with keep.";
    }

    private static string? Unconverged(Model model) =>
        model.Score.Solution switch
        {
            { Ending: Ending.Drifted } =>
                "The objective has no minimum or no root, and the coefficients drift. Do not rely on this fit. "
                    + "Use fewer terms, another weight= or method=, or rows where the arms overlap.",
            { Ending: Ending.Stalled } =>
                $"The optimiser stopped short of a minimum after {Wording.Count(model.Iterations, "step")}. Do not rely on this fit. "
                    + "Use fewer terms, another weight= or method=, or rows where the arms overlap.",
            { IsIdentified: false } =>
                "The objective is flat in some direction, so other coefficients fit as well. Do not rely on this fit. "
                    + "Use fewer terms, balance more columns, or try another weight= or method=.",
            _ => null,
        };

    private static string? Unsettled(Model model) =>
        model.Converged && model.Score.Solution.Approximation is { Error: > IntegratedScore.Settled } kernel
            ? $"At its largest size ({kernel.Description}) the kernel was still moving the coefficients by {Wording.Number(kernel.Error, 2)} standard errors. "
                + "The estimates and errors are valid, but may differ from those of exact=true."
            : null;

    private static string? Units(Model model)
    {
        ScoreFit fit = model.Score;
        if (fit.Options is not { Method: "ips", Weight.DependsOnUnits: true, Standardize: false })
        {
            return null;
        }

        DesignMatrix columns = model.Plan.Frame.Balance ?? model.Plan.Frame.Design;
        (double Spread, string Name)[] sorted =
        [
            .. fit
                .Balanced.Select(j => (Descriptive.StandardDeviation(columns.Values.Column(j)), columns.Names[j]))
                .OrderBy(column => column.Item1),
        ];
        return sorted[^1].Spread > WidestUnits * sorted[0].Spread
            ? $"weight={fit.Options.Weight.Name} depends on units, and {sorted[^1].Name} varies "
                + $"{Wording.Count((long)Math.Min(1e18, sorted[^1].Spread / sorted[0].Spread))} times as much as {sorted[0].Name}, so it drowns the rest. "
                + "Add standardize=true."
            : null;
    }

    private static string? Overlap(Model model)
    {
        ScoreValues score = model.Score.Values;
        int extreme = Vectors
            .Where(model.RowCount, i => score.Model.Sample.Mass[i] > 0 && !score.IsWithin(i, LeastScore))
            .Length;
        return extreme == 0
            ? null
            : $"The score is outside [0.001, 0.999] in {Wording.Count(extreme)} of {Wording.Count(model.RowCount)} rows, so the arms overlap poorly there. "
                + (
                    model.Spec.TargetsTreated
                        ? "For effects on the treated, only scores near 1 do harm. Look at the overlap plot."
                        : "Look at the overlap plot; then restrict the sample, or use trim= on the "
                            + $"effect{(model.Spec.HasInstrument ? "" : ", or estimate att with target=treated")}."
                );
    }

    private static string? LargeWeight(Model model)
    {
        ArmWeights weights = ArmWeights.After(model.Score);
        (double treated, double control) = (weights.LargestShare(true), weights.LargestShare(false));
        (double share, string arm) = treated > control ? (treated, "treated") : (control, "control");
        return share > LargestShare && SmallArm(model) is null
            ? $"One row has {Wording.Number(100 * share, 3)}% of the {arm} arm's weight, so estimates and "
                + "errors rest on it. Use trim= on the effect or restrict the sample, and check the errors with bootstrap=."
            : null;
    }

    private static string? SmallArm(Model model)
    {
        ModelFrame frame = model.Plan.Frame;
        int Size(Arms arms, bool arm) =>
            Vectors.Where(frame.Mass.Length, i => arms.Has[i] == arm && frame.Mass[i] > 0).Length;
        (int rows, string name) = new[] { frame.Treatment, frame.Instrument }
            .OfType<Arms>()
            .Select(arms => (Rows: Math.Min(Size(arms, true), Size(arms, false)), arms.Name))
            .MinBy(smaller => smaller.Rows);
        return rows < FewRows || rows <= model.Score.Kept.Length
            ? $"One arm of {name} has only {Wording.Count(rows, "row")}, for {Wording.Count(model.Score.Kept.Length, "coefficient")}. "
                + "Standard errors assume many more, and are too small. Use more data or fewer terms."
            : null;
    }

    private static string? Clusters(Model model) =>
        model.Plan.Frame is { ClusterOfRow: not null, WeightedClusters: < FewClusters and int count }
            ? $"There are only {count} clusters. With fewer than {FewClusters}, standard errors tend to be too small: read the intervals as optimistic, or "
                + "cluster at a finer level if the design allows."
            : null;

    /// <summary>Normalised weights barely depend on the level of a flat score, so IPS cannot find that level. Complier weights then depend on it.</summary>
    private static string? Level(Model model)
    {
        Sample sample = model.Score.Sample;
        if (model.Spec.Method != "ips" || sample.Instrument is not { } assigned)
        {
            return null;
        }

        double share = Vectors.Sum(Vectors.Take(sample.Mass, Vectors.Where(sample.Count, i => assigned[i])));
        double mean = Vectors.Dot(sample.Mass, [.. model.Scores]);
        return
            Math.Abs(mean - share) > Math.Max(LevelGap, 4 * Math.Sqrt(share * (1 - share)) * Vectors.Norm(sample.Mass))
            ? $"The scores average {Wording.Number(mean, 3)}, and the share assigned is {Wording.Number(share, 3)}. "
                + "Local IPS can miss the score's level, above all when the instrument is randomised, "
                + "and its effects are then biased. Compare with method=cbps or method=mle, and prefer those for a randomised instrument."
            : null;
    }

    private static string? Instrument(Model model)
    {
        if (model.FirstStage is not { } stage)
        {
            return null;
        }

        double f = Math.Pow(stage.Estimate / stage.StandardError, 2);
        string shift =
            $"{model.Plan.Frame.Instrument!.Name} = {model.Plan.Frame.Instrument.Label} changes the share treated by "
            + $"{Wording.Number(stage.Estimate, 2)}";
        return stage.Estimate < 0 && f >= WeakF
                ? $"The instrument is reversed: {shift}. If its other value is the one that encourages treatment, name that with assigned=."
            : !(f >= WeakF)
                ? $"The instrument is weak{(stage.Estimate < 0 ? ", and may be reversed" : "")}: {shift} (F = {Wording.Number(f, 2)}, under {WeakF}). "
                    + "Effects for compliers and their intervals are unreliable. Report the instrument's own effect, or find a stronger one."
            : null;
    }
}
