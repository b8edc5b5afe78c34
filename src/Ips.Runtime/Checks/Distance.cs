using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Checks;

/// <summary>The IPS objective Q of any fit.</summary>
/// <param name="Q">NaN for a score with no covariate.</param>
/// <param name="Kernel">The weight function and its size, in words.</param>
/// <param name="Owner">The fit whose balance columns make the kernel.</param>
/// <param name="Form">Whose balance it measures. Only distances with one owner and one form can be compared.</param>
internal sealed record Distance(double Q, string Kernel, int Owner, string Form)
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
                .OrderBy(f => !fits[f].Options.IsIntegrated)
                .ThenBy(f => fits[f].Options.Weight != weight),
        ];
        weight ??= preferred is [int first, ..] ? fits[first].Options.Weight : WeightFunction.All[0];
        bool CanShare(int a, int b) =>
            sameRows(a, b) && fits[a].Sample.Mass.AsSpan().SequenceEqual(fits[b].Sample.Mass);

        Distance Measure(ScoreFit fit, int own)
        {
            int owner = preferred.FirstOrDefault(f => CanShare(f, own), -1);
            if (owner < 0)
            {
                return new Distance(double.NaN, "no covariate", owner, "");
            }

            Kernel kernel = KernelOf(fits[owner], weight, kernels, compute);
            string name = kernel.Size is { } size
                ? $"{weight.Name} kernel ({weight.Describe(size)})"
                : $"exact {weight.Name} kernel";
            var form = BalanceForm.Of(fit.Sample, fit.Options);
            return new Distance(new Imbalance(fit.Values, form, kernel, compute).Value, name, owner, form.Name);
        }

        return [.. fits.Select(Measure)];
    }

    private static Kernel KernelOf(ScoreFit owner, WeightFunction weight, KernelCache kernels, Compute compute)
    {
        KernelFamily family = owner.Family(owner.Options with { Weight = weight }, kernels);
        if (owner.Options.IsIntegrated && owner.Options.Weight == weight)
        {
            return family.Get(owner.Solution.Approximation?.Size, compute);
        }

        return family.Get(family.PrefersExact ? null : Math.Min(family.LargestSize, 4 * weight.FirstSize), compute);
    }
}
