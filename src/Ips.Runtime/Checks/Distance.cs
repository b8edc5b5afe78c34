using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Checks;

/// <summary>The IPS objective Q of any fit.</summary>
/// <param name="Q">NaN for a score with no covariate, or with a vast factor.</param>
/// <param name="Kernel">The weight function and its size, in words, or why there is none.</param>
/// <param name="Owner">The fit whose balance columns make the kernel.</param>
/// <param name="Form">Whose balance it measures. Only distances with one owner and one form can be compared.</param>
internal sealed record Distance(double Q, string Kernel, int Owner, string Form)
{
    private const double MostCells = 1e7;

    /// <summary>Fits on the same rows share the kernel of the first IPS fit among them.</summary>
    public static Distance[] Of(
        IReadOnlyList<WeightFit> fits,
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
                .Where(f => fits[f].Columns.Balanced.Length > 0)
                .OrderBy(f => !fits[f].UsesKernel)
                .ThenBy(f => fits[f].Options.Weight != weight),
        ];
        weight ??= preferred is [int first, ..] ? fits[first].Options.Weight : WeightFunction.All[0];
        bool CanShare(int a, int b) =>
            sameRows(a, b) && fits[a].Sample.Mass.AsSpan().SequenceEqual(fits[b].Sample.Mass);

        Distance Measure(WeightFit fit, int own)
        {
            int owner = preferred.FirstOrDefault(f => CanShare(f, own), -1);
            if (owner < 0)
            {
                return new Distance(double.NaN, "no covariate", owner, "");
            }

            if (!fits[owner].UsesKernel && IsTooWide(fits[owner].Sample))
            {
                return new Distance(double.NaN, "too many levels for a kernel", -1, "");
            }

            RowKernel kernel = KernelOf(fits[owner], weight, kernels, compute);
            string name = kernel.Size is { } size
                ? $"{weight.Name} kernel ({weight.Describe(size)})"
                : $"exact {weight.Name} kernel";
            if (fit.Score is not { } score)
            {
                return OfWeights(fit, kernel, compute) with { Kernel = name, Owner = owner };
            }

            var form = BalanceForm.Of(fit.Sample, fit.Options);
            return new Distance(new Imbalance(score.Values, form, kernel, compute).Value, name, owner, form.Name);
        }

        return [.. fits.Select(Measure)];
    }

    /// <summary>A kernel needs a column for each level, and would cost a hundred times the fit.</summary>
    private static bool IsTooWide(Sample sample) =>
        (sample.Balance ?? sample.Design).Levels is { } levels && (double)levels.Count * sample.Count > MostCells;

    /// <summary>
    /// Of each arm's weights less the target's. For everyone that is the form of IPS, so the two can be compared.
    /// </summary>
    private static Distance OfWeights(WeightFit fit, RowKernel kernel, Compute compute)
    {
        (Sample sample, Population target) = (fit.Sample, fit.Options.Target);
        var weighting = new ArmWeighting(fit, target, new RowFilter(), compute);
        Weights goal = weighting.Target(Subgroup.All);
        Weights[] arms = Array.ConvertAll(Vectors.Indices(sample.Arms), arm => weighting.Arm(arm, Subgroup.All));
        Matrix gram = kernel.Gram(
            Matrix.Build(sample.Count, arms.Length, (row, arm) => arms[arm][row] - goal[row]),
            compute
        );
        string form = BalanceForm.Of(sample, fit.Options with { Compliers = ComplierWeights.Wald }).Name;
        return new Distance(
            Vectors.Indices(arms.Length).Sum(arm => gram[arm, arm]),
            "",
            0,
            target.OwnArm is null ? form : $"{form}, with weights that average 1"
        );
    }

    private static RowKernel KernelOf(WeightFit owner, WeightFunction weight, KernelCache kernels, Compute compute)
    {
        KernelFamily family = owner.Columns.Kernels(owner.Sample, owner.Options with { Weight = weight }, kernels);
        if (owner.Score is not null && owner.UsesKernel && owner.Options.Weight == weight)
        {
            return family.Get(owner.Approximation?.Size, compute);
        }

        return family.Get(family.PrefersExact ? null : Math.Min(family.LargestSize, 4 * weight.FirstSize), compute);
    }
}
