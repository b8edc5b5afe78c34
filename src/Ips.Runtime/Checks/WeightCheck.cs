using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Checks;

/// <summary>How much of an arm its weights really use.</summary>
internal sealed record ArmSize(string Name, int Rows, double Effective, double LargestShare)
{
    /// <summary>For messages, as in "the control arm".</summary>
    public string Title => Name == "all" ? "the sample" : $"the {Name} arm";

    /// <summary>Its rows that are not trimmed and have an outcome.</summary>
    public int Used { get; init; }

    /// <summary>The clusters that those rows lie in, if there are clusters.</summary>
    public int? Clusters { get; init; }
}

/// <summary>
/// The standardised difference of one column: <paramref name="Arm"/> less the earlier arm <paramref name="Other"/>.
/// </summary>
internal sealed record Smd(string Column, int Arm, int Other, double Standardised);

/// <summary>
/// What the weights in use look like in one group: each arm's size, and each column's gap in each pair of arms.
/// </summary>
internal sealed record WeightCheck(Subgroup Group, IReadOnlyList<ArmSize> Arms, IReadOnlyList<Smd> Smds)
{
    /// <summary>For difference in differences, the checks of the cells that it sums up.</summary>
    public IReadOnlyList<WeightCheck> Cells { get; init; } = [];

    /// <summary>For compliers, the same check of the instrument's own arms.</summary>
    public WeightCheck? OfInstrument { get; private init; }

    /// <summary>
    /// For the compliers of one group of several, the instrument's effect on the share treated there.
    /// </summary>
    public Measured? FirstStage { get; private init; }

    /// <summary>In size. NaN for a score with no covariate.</summary>
    public double LargestSmd => Smds.Select(gap => Math.Abs(gap.Standardised)).DefaultIfEmpty(double.NaN).Max();

    public static WeightCheck Of(ArmWeighting weighting, Subgroup group, IReadOnlyList<BalanceColumn> columns)
    {
        MemoryBudget.Reclaim(weighting.Sample.Count);
        Weights[] arms = Weights(weighting, group);
        List<Smd> gaps = [];
        foreach (BalanceColumn column in columns)
        {
            double[] means = Array.ConvertAll(arms, column.Mean);
            gaps.AddRange(
                from arm in Enumerable.Range(0, arms.Length)
                from other in Enumerable.Range(0, arm)
                select new Smd(column.Name, arm, other, column.Standardised(means[arm] - means[other], arm, other))
            );
        }

        gaps.RemoveAll(gap => double.IsNaN(gap.Standardised));
        return new WeightCheck(group, Sizes(weighting, group, arms), gaps)
        {
            FirstStage = weighting.IsForCompliers && group.Label is not null ? FirstStageOf(weighting, group) : null,
            OfInstrument = weighting.IsForCompliers
                ? Of(
                    weighting.OfInstrument,
                    group,
                    [.. columns.Select(column => column.ByInstrument(weighting.Sample))]
                )
                : null,
        };
    }

    /// <summary>
    /// Over imputed copies: the arms' average sizes, and the differences of all, so that the largest is the worst
    /// copy's.
    /// </summary>
    public static WeightCheck Pool(IReadOnlyList<WeightCheck> copies)
    {
        ArmSize Average(ArmSize first, int arm) =>
            first with
            {
                Effective = copies.Average(copy => copy.Arms[arm].Effective),
                LargestShare = copies.Average(copy => copy.Arms[arm].LargestShare),
            };

        return copies[0] with
        {
            Arms = [.. copies[0].Arms.Select(Average)],
            Smds = [.. copies.SelectMany(copy => copy.Smds)],
            OfInstrument = copies[0].OfInstrument is null ? null : Pool([.. copies.Select(copy => copy.OfInstrument!)]),
        };
    }

    /// <summary>The instrument's average effect on the treatment, which is the share of compliers.</summary>
    public static Measured FirstStageOf(ArmWeighting weighting, Subgroup group)
    {
        (ArmWeighting assigned, Sample sample) = (weighting.OfInstrument, weighting.Sample);
        var treatment = RowVariable.Fixed(Matrix.Over(sample.Treatment).Data);
        Estimate stage =
            assigned.UsableArm(1, group).Average(treatment) - assigned.UsableArm(0, group).Average(treatment);
        return new Measured(stage.Value, sample.Sampling.StandardError(stage.Psi!));
    }

    private static int? ClustersOf(ArmWeighting weighting, Subgroup group, int arm) =>
        weighting.Sample.Sampling.ClusterOfRow is { } clusters
            ? Vectors
                .Take(
                    clusters,
                    group.Where(clusters.Length, row => weighting.ArmOfRow[row] == arm && weighting.IsUsed(row))
                )
                .Distinct()
                .Count()
            : null;

    private static Weights[] Weights(ArmWeighting weighting, Subgroup group) =>
        [.. Enumerable.Range(0, weighting.Sample.Arms).Select(arm => weighting.Arm(arm, group))];

    private static ArmSize[] Sizes(ArmWeighting weighting, Subgroup group, Weights[] arms)
    {
        int[] rows = new int[arms.Length],
            used = new int[arms.Length],
            armOfRow = weighting.ArmOfRow;
        foreach (int row in group.Where(armOfRow.Length, weighting.Filter.IsChosen))
        {
            rows[armOfRow[row]]++;
            used[armOfRow[row]] += weighting.IsUsed(row) ? 1 : 0;
        }

        return
        [
            .. arms.Select(
                (weights, arm) =>
                    new ArmSize(weighting.ArmNames[arm], rows[arm], weights.EffectiveSize, weights.LargestShare)
                    {
                        Used = used[arm],
                        Clusters = ClustersOf(weighting, group, arm),
                    }
            ),
        ];
    }
}
