using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// Lets models on the same rows and balance columns share a kernel. It keeps the latest for each weight function.
/// </summary>
internal sealed class KernelCache
{
    private readonly Dictionary<WeightFunction, Entry> latest = [];

    public KernelFamily Get(WeightFunction weight, Matrix balance, double[] mass, bool standardize, RowKinds kinds)
    {
        lock (latest)
        {
            if (
                latest.GetValueOrDefault(weight) is not { } entry
                || entry.Standardize != standardize
                || !Same(entry.Balance, balance)
                || !entry.Mass.AsSpan().SequenceEqual(mass)
                || (entry.Family.IsLarge && !entry.Cells.AsSpan().SequenceEqual(kinds.Cell))
            )
            {
                latest.Remove(weight);
                latest[weight] = entry = new Entry(
                    balance,
                    mass,
                    standardize,
                    kinds.Cell,
                    new KernelFamily(weight, balance, mass, standardize, kinds)
                );
            }

            return entry.Family;
        }
    }

    private static bool Same(Matrix a, Matrix b) =>
        a.Columns == b.Columns && Enumerable.Range(0, a.Columns).All(j => a.Column(j).SequenceEqual(b.Column(j)));

    private sealed record Entry(Matrix Balance, double[] Mass, bool Standardize, int[] Cells, KernelFamily Family);
}
