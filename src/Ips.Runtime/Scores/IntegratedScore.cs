using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Fits IPS. On a large sample it doubles the kernel's size until that stops moving the coefficients.</summary>
internal sealed class IntegratedScore(Likelihood start, ScoreOptions options, KernelFamily family, Compute compute)
{
    /// <summary>The move, in standard errors, under which a kernel is large enough.</summary>
    public const double Settled = 0.08;

    private readonly BalanceForm form = BalanceForm.Of(start.Model.Sample, options);

    private double[] Origin => start.Solution.Coefficients;

    public Solution Fit()
    {
        if (options.Size is not null || (options.Exact ?? family.PrefersExact))
        {
            return Minimise(options.Size, Origin);
        }

        Solution coarse = Minimise(family.Weight.FirstSize, Origin).WithoutInfluence();
        double lastMove = 0;
        for (int size = 2 * family.Weight.FirstSize; ; size *= 2)
        {
            // No step leads away from a boundary, though a finer kernel may have its minimum inside.
            bool isGoodStart = coarse.Ending == Ending.Converged && coarse.Boundary.Count == 0;
            Solution fine = Minimise(size, isGoodStart ? coarse.Coefficients : Origin);
            double move = double.PositiveInfinity;
            if (fine.Ending == Ending.Converged && fine.IsIdentified)
            {
                Matrix influence = fine.Influence();
                fine = fine with { Influence = () => influence };
                move = Move(coarse, fine);
            }

            // A move can be small by luck, so the error is not believed to fall more than threefold in one doubling.
            (double error, lastMove) = (Math.Max(move, lastMove / 3), move);
            bool isLast = 2 * size > family.LargestSize;
            if (error <= Settled || (isLast && !(options.Exact is null && family.CanFallBack)))
            {
                return fine with { Approximation = fine.Approximation! with { Error = error } };
            }

            if (isLast)
            {
                return Minimise(null, Origin);
            }

            coarse = fine.WithoutInfluence();
        }
    }

    private Solution Minimise(int? size, double[] from)
    {
        Kernel kernel = family.Get(size, compute);
        string? description = kernel.Size is { } reached ? family.Weight.Describe(reached) : null;
        Minimum<Imbalance> minimum = TrustRegion.Minimise(
            at => new Imbalance(start.Model.At(at, compute), form, kernel, compute),
            from,
            description is null ? compute : compute.Within(description),
            hasSettled: (before, after) => after.HasSettledFrom(before)
        );
        Imbalance point = minimum.Point;
        bool centred = options.Centred || options.Normalise || options.Compliers == ComplierWeights.Wald;
        return new Solution(minimum.At, minimum.Ending, minimum.Steps, point.Value, () => point.Influence(centred))
        {
            IsIdentified = point.IsIdentified,
            Boundary = [.. Enumerable.Range(0, point.Boundary.Columns).Select(j => point.Boundary.Column(j).ToArray())],
            Approximation = description is null ? null : new Approximation(size!.Value, description, double.NaN),
        };
    }

    /// <summary>√(δ' Σ⁻¹ δ / k), where δ is the change in the k coefficients and Σ their covariance.</summary>
    private double Move(Solution coarse, Solution fine)
    {
        double[] change = [.. fine.Coefficients];
        Vectors.AddTo(change, coarse.Coefficients, -1);
        foreach (double[] direction in coarse.Boundary.Concat(fine.Boundary))
        {
            Vectors.AddTo(change, direction, -Vectors.Dot(change, direction));
        }

        double[] mass = start.Model.Sample.Mass;
        Matrix whitener = new Spectrum(compute.WeightedGram(fine.Influence(), Vectors.Times(mass, mass))).Root(-1);
        return Vectors.Norm(compute.Cross(whitener, change)) / Math.Sqrt(Math.Max(1, change.Length));
    }
}
