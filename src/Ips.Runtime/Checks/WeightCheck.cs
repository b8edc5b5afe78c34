using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Checks;

/// <summary>How much of an arm its weights really use.</summary>
internal sealed record ArmSize(string Name, int Rows, double Effective, double LargestShare)
{
    /// <summary>The clusters that its rows lie in, if there are clusters.</summary>
    public int? Clusters { get; init; }
}

/// <summary>The standardised difference of one column: <paramref name="Arm"/> less the earlier arm <paramref name="Other"/>.</summary>
internal sealed record ColumnGap(string Column, int Arm, int Other, double Standardised);

/// <summary>What the weights in use look like in one group: each arm's size, and each column's gap in each pair of arms.</summary>
internal sealed record WeightCheck(Group Group, IReadOnlyList<ArmSize> Arms, IReadOnlyList<ColumnGap> Gaps)
{
    /// <summary>For compliers, the sizes of the instrument's own arms.</summary>
    public IReadOnlyList<ArmSize>? InstrumentArms { get; private init; }

    /// <summary>For the compliers of one group of several, the instrument's effect on the share treated there.</summary>
    public Measured? FirstStage { get; private init; }

    /// <summary>In size. NaN for a score with no covariate.</summary>
    public double LargestGap => Gaps.Select(gap => Math.Abs(gap.Standardised)).DefaultIfEmpty(double.NaN).Max();

    public static WeightCheck Of(ArmWeighting weighting, Group group, IReadOnlyList<BalanceColumn> columns)
    {
        MemoryBudget.Reclaim(weighting.Sample.Count);
        Weights[] arms = Weights(weighting, group);
        List<ColumnGap> gaps = [];
        foreach (BalanceColumn column in columns)
        {
            double[] means = Array.ConvertAll(arms, arm => Vectors.Dot(arm.Shares, column.Values.Column(0)));
            gaps.AddRange(
                from arm in Enumerable.Range(0, arms.Length)
                from other in Enumerable.Range(0, arm)
                select new ColumnGap(
                    column.Name,
                    arm,
                    other,
                    column.Standardised(means[arm] - means[other], arm, other)
                )
            );
        }

        gaps.RemoveAll(gap => double.IsNaN(gap.Standardised));
        return new WeightCheck(group, Sizes(weighting, group, arms), gaps)
        {
            FirstStage =
                weighting.IsForCompliers && group.Label is not null
                    ? FirstStageOf(weighting.OfInstrument, group)
                    : null,
            InstrumentArms = weighting.IsForCompliers
                ? Sizes(weighting.OfInstrument, group, Weights(weighting.OfInstrument, group))
                : null,
        };
    }

    private static Measured FirstStageOf(ArmWeighting assigned, Group group)
    {
        var treatment = RowVariable.Fixed(Matrix.Over(assigned.Sample.Treatment).Data);
        Estimate stage = assigned.Arm(1, group).Average(treatment) - assigned.Arm(0, group).Average(treatment);
        return new Measured(stage.Value, assigned.Sample.Clusters.StandardError(stage.Influence, assigned.Sample.Mass));
    }

    private static int? ClustersOf(ArmWeighting weighting, Group group, int arm) =>
        weighting
            .Sample.Clusters.OfRow?.Where((_, row) => weighting.ArmOfRow[row] == arm && group.Has(row))
            .Distinct()
            .Count();

    private static Weights[] Weights(ArmWeighting weighting, Group group) =>
        [.. Enumerable.Range(0, weighting.Sample.Arms).Select(arm => weighting.Arm(arm, group))];

    private static ArmSize[] Sizes(ArmWeighting weighting, Group group, Weights[] arms)
    {
        int[] rows = new int[arms.Length],
            armOfRow = weighting.ArmOfRow;
        for (int row = 0; row < armOfRow.Length; row++)
        {
            rows[armOfRow[row]] += group.Has(row) ? 1 : 0;
        }

        return
        [
            .. arms.Select(
                (weights, arm) =>
                    new ArmSize(weighting.ArmNames[arm], rows[arm], weights.EffectiveSize, weights.LargestShare)
                    {
                        Clusters = ClustersOf(weighting, group, arm),
                    }
            ),
        ];
    }
}
