using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>The IPS objective Q of any fit.</summary>
/// <param name="Q">NaN for a score with no covariate.</param>
/// <param name="Kernel">The weight function and its size, in words.</param>
/// <param name="Owner">The fit whose balance columns make the kernel.</param>
/// <param name="Whom">Whom the weights imitate. Only distances with one owner and one population can be compared.</param>
internal sealed record Distance(double Q, string Kernel, int Owner, string Whom)
{
    /// <summary>Fits on the same rows share the kernel of the first IPS fit among them.</summary>
    public static Distance[] Of(
        IReadOnlyList<ScoreFit> fits,
        Func<int, int, bool> sameRows,
        WeightFunction? weight,
        KernelCache kernels,
        Compute compute
    )
    {
        int[] preferred =
        [
            .. Enumerable
                .Range(0, fits.Count)
                .Where(f => fits[f].Balanced.Length > 0)
                .OrderBy(f => fits[f].Options.Method != "ips")
                .ThenBy(f => fits[f].Options.Weight != weight),
        ];
        weight ??= preferred is [int first, ..] ? fits[first].Options.Weight : WeightFunction.All[0];
        bool CanShare(int a, int b) =>
            sameRows(a, b) && fits[a].Sample.Mass.AsSpan().SequenceEqual(fits[b].Sample.Mass);
        return
        [
            .. fits.Select(
                (fit, own) =>
                    Array.FindIndex(preferred, f => CanShare(f, own)) is >= 0 and int found
                        ? Measure(fit, fits[preferred[found]], preferred[found], weight, kernels, compute)
                        : new Distance(double.NaN, "no covariate", -1, "")
            ),
        ];
    }

    private static Distance Measure(
        ScoreFit fit,
        ScoreFit owner,
        int index,
        WeightFunction weight,
        KernelCache kernels,
        Compute compute
    )
    {
        KernelFamily family = owner.Family(owner.Options with { Weight = weight }, kernels);
        int? size =
            owner.Options.Method == "ips" && owner.Options.Weight == weight ? owner.Solution.Approximation?.Size
            : family.PrefersExact ? null
            : Math.Min(family.LargestSize, 4 * weight.FirstSize);
        Kernel kernel = family.Get(size, compute);
        double q = new Imbalance(fit.Values, fit.Options.TargetsTreated, kernel, compute).Value;
        return new Distance(
            q,
            kernel.Size is { } reached
                ? $"{weight.Name} kernel ({weight.Describe(reached)})"
                : $"exact {weight.Name} kernel",
            index,
            fit.Population.Name
        );
    }
}
