using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>A kernel's loose conditions for each of some arms, exactly or at any rank.</summary>
internal interface IKernelConditions
{
    /// <summary>The side of the exact kernel's matrix.</summary>
    int Points { get; }

    /// <summary>The columns of F that each unit of rank adds.</summary>
    int ColumnsPerRank { get; }

    IReadOnlyList<LooseConditions> Exact(IReadOnlyList<Arm> arms, Compute compute);

    /// <summary>The same conditions serve every arm. They are complete if a higher rank would add nothing.</summary>
    (LooseConditions Conditions, bool IsComplete) Thin(int rank, Compute compute);
}

/// <summary>The rank that an approximate kernel reached.</summary>
/// <param name="Size">The rank asked for, which a refit repeats.</param>
/// <param name="HasSettled">False if the weights were still moving at the largest rank.</param>
/// <param name="Move">Their relative change at the last doubling, as a root mean square. NaN if there was none.</param>
internal sealed record KernelRank(int Size, bool HasSettled, double Move)
{
    public string Description => $"rank {Wording.Count(Size)}";
}

/// <summary>
/// Adds a kernel to entropy weights. On a large sample it doubles the rank until that stops moving them.
/// </summary>
internal sealed class KernelSearch(
    Tilt[] entropy,
    IKernelConditions kernel,
    double[] mass,
    BalancingOptions options,
    Compute compute
)
{
    /// <summary>The most columns of an approximate kernel. A fit's time grows with their square.</summary>
    private const int MostColumns = 2048;

    /// <summary>
    /// The most rows × columns² of a doubling past <see cref="AlwaysTried"/> columns: 1,024 at a million rows.
    /// </summary>
    private const double MostWork = 1.1e12;

    private const int AlwaysTried = 512;

    private const int FirstColumns = 128;
    private const int ExactUpTo = 2000;

    /// <summary>
    /// The most rows × points² for which the exact kernel is chosen, since a Hessian may take that many products.
    /// </summary>
    private const double ExactWork = 1e11;

    /// <summary>
    /// A move this small ends the search. It is about the move, in standard errors, of a mean of pure noise.
    /// </summary>
    private const double SmallMove = 0.08;

    /// <summary>From this many columns the move need not be small, so long as chance explains it.</summary>
    private const int ManyColumns = 1024;

    /// <summary>Σs²/n², which is 1/n for equal masses.</summary>
    private readonly double squaredMass = Vectors.Dot(mass, mass);

    private bool PrefersExact => kernel.Points <= ExactUpTo && Math.Pow(kernel.Points, 2) * mass.Length <= ExactWork;

    /// <summary>The rank is null for the exact kernel.</summary>
    public (Tilt[] Tilts, KernelRank? Rank) Fit()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Penalty);
        if (options.Size is { } size)
        {
            return (Thin(size, null).Tilts, new KernelRank(size, true, double.NaN));
        }

        return options.Exact ?? PrefersExact ? (Exact(), null) : Search();
    }

    private Tilt[] Exact()
    {
        // The kernel, its factors, an arm's rows of them and a Hessian's partial sums are each up to points².
        MemoryBudget.Require(
            8.0 * sizeof(double) * kernel.Points * kernel.Points,
            $"Exact kernel weights for {Wording.Count(kernel.Points)} rows",
            "Remove exact=true, and the large-sample kernel is used."
        );
        IReadOnlyList<LooseConditions> loose = kernel.Exact(Array.ConvertAll(entropy, tilt => tilt.Arm), compute);
        return [.. entropy.Select((tilt, arm) => Solve(tilt, loose[arm], null, compute))];
    }

    private (Tilt[] Tilts, KernelRank Rank) Search()
    {
        double[][]? coarse = null;
        for (int columns = FirstColumns; ; columns *= 2)
        {
            int rank = columns / kernel.ColumnsPerRank;
            (Tilt[] fine, bool isComplete) = Thin(rank, coarse);
            double move = coarse is null ? double.NaN : Move(coarse, fine);

            // Each new column has a chance imbalance of order 1/√n. Removing those moves the weights by about √(new /
            // n).
            bool isChance = move <= 2 * Math.Sqrt(columns / 2 * squaredMass);
            bool hasSettled = isComplete || (isChance && (move <= SmallMove || columns >= ManyColumns));
            if (hasSettled || !IsAllowed(2 * columns))
            {
                return (fine, new KernelRank(rank, hasSettled, move));
            }

            coarse = Array.ConvertAll(fine, tilt => tilt.E);
        }
    }

    private bool IsAllowed(int columns) =>
        columns <= AlwaysTried || (columns <= MostColumns && Math.Pow(columns, 2) * mass.Length <= MostWork);

    private (Tilt[] Tilts, bool IsComplete) Thin(int rank, double[][]? coarse)
    {
        // A row takes up to a byte for every four columns, and a Hessian has a few partial sums.
        double columns = rank * kernel.ColumnsPerRank;
        MemoryBudget.Require(
            (columns * mass.Length / 4) + (8 * sizeof(double) * columns * columns),
            $"Kernel weights of rank {Wording.Count(rank)}",
            "Use method=entropy, or a subset of the rows."
        );
        (LooseConditions loose, bool isComplete) = kernel.Thin(rank, compute);
        Compute watched = compute.Within($"rank {Wording.Count(rank)}");
        return ([.. entropy.Select((tilt, arm) => Solve(tilt, loose, coarse?[arm], watched))], isComplete);
    }

    private Tilt Solve(Tilt exact, LooseConditions loose, double[]? coarse, Compute watched) =>
        exact.With(loose, options.Penalty * squaredMass, coarse, watched) is { Balances: true } tilt
            ? tilt
            : throw new IpsException(
                "The kernel weights did not converge, though the means alone can be balanced. Raise penalty=, "
                    + "or use method=entropy."
            );

    /// <summary>√(Σ (s Δw)² / Σ (s w)²), over all the arms.</summary>
    private static double Move(double[][] coarse, Tilt[] fine)
    {
        double change = 0,
            size = 0;
        foreach ((double[] before, Tilt tilt) in coarse.Zip(fine))
        {
            for (int i = 0; i < before.Length; i++)
            {
                double moved = tilt.Arm.Mass[i] * (tilt.E[i] - before[i]),
                    share = tilt.Arm.Mass[i] * (tilt.Arm.Floor + tilt.E[i]);
                change += moved * moved;
                size += share * share;
            }
        }

        return Math.Sqrt(change / size);
    }
}
