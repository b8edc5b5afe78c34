using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The columns of a sample that a fit can use.</summary>
/// <param name="Kept">The design's columns that are not aliased.</param>
/// <param name="Balanced">
/// The columns of <c>balance=</c>, or of the design, that are neither constant nor aliased.
/// </param>
internal sealed record UsableColumns(int[] Kept, int[] Balanced)
{
    /// <summary><paramref name="basis"/> is that of the design.</summary>
    public static UsableColumns Of(Sample sample, Basis basis, Compute compute)
    {
        if (Enumerable.Range(0, sample.Arms).Any(arm => !sample.Modelled.Contains(arm)))
        {
            throw new IpsException("One arm has no rows, so there is nothing to compare.");
        }

        ModelMatrix columns = sample.Balance ?? sample.Design;
        bool Varies(int column)
        {
            (double mean, double variance) = columns.Moments(column, sample.Mass);
            return Math.Sqrt(variance) > 1e-10 * Math.Abs(mean);
        }

        int[] unaliased = sample.Balance is null ? basis.Kept : Basis.Of(columns, sample.Mass, compute).Kept;
        return new UsableColumns(basis.Kept, Array.FindAll(unaliased, Varies));
    }

    public static IpsException NothingToBalance() =>
        new("The model has no covariate to balance. Add one, or use method=none for a crude comparison.");

    /// <summary>The kernels of a weight function on these rows and balance columns.</summary>
    public KernelFamily Kernels(Sample sample, ScoreOptions options, KernelCache cache) =>
        Balanced.Length == 0
            ? throw NothingToBalance()
            : cache.Get(
                options.Weight,
                (sample.Balance ?? sample.Design).TakeColumns(Balanced).Whole,
                sample.Mass,
                options.Standardize,
                sample.Kinds
            );
}
