using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>Asks that an arm have the target's means of L, where L L' = K.</summary>
internal sealed class ArmKernel(KernelFamily family, TargetRows target) : IKernelConditions
{
    public int Points => family.PointCount;

    public int ColumnsPerRank => 1;

    /// <summary>
    /// A direction that is zero on all of an arm's rows changes neither its weights nor their errors, so each arm has
    /// its own, smaller, L.
    /// </summary>
    public IReadOnlyList<LooseConditions> Exact(IReadOnlyList<Arm> arms, Compute compute)
    {
        Matrix kernel = family.BetweenPoints(compute);
        return
        [
            .. arms.Select(arm =>
            {
                int[] points = [.. Vectors.Take(family.PointOfRow, arm.Rows).Distinct().Order()];
                var factor = BlockColumns.Of(ExactFactor.Of(kernel, points, compute), family.PointOfRow);
                return new LooseConditions(target.MeansOf(factor, compute));
            }),
        ];
    }

    public (LooseConditions Conditions, bool IsComplete) Thin(int rank, Compute compute)
    {
        KernelFactor factor = family.Factor(rank, compute);
        return (new LooseConditions(target.MeansOf(factor.Columns, compute), factor.Metric), factor.IsComplete);
    }
}
