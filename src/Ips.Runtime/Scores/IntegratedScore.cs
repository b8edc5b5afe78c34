using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Fits IPS and local IPS. On a large sample it doubles the kernel's size until that stops moving the coefficients.</summary>
internal static class IntegratedScore
{
    /// <summary>The move, in standard errors, under which a kernel is large enough.</summary>
    public const double Settled = 0.08;

    public static Solution Fit(Likelihood start, ScoreOptions options, KernelFamily family, Compute compute)
    {
        Solution At(int? size, double[] from) => Minimise(start.Model, options, family, size, from, compute);

        double[] origin = start.Solution.Coefficients;
        if (options.Size is not null || (options.Exact ?? family.PrefersExact))
        {
            return At(options.Size, origin);
        }

        Solution coarse = At(family.Weight.FirstSize, origin);
        double lastMove = 0;
        for (int size = 2 * family.Weight.FirstSize; ; size *= 2)
        {
            Solution fine = At(size, coarse.Ending == Ending.Converged ? coarse.Coefficients : origin);
            double move =
                fine.Ending == Ending.Converged && fine.IsIdentified
                    ? Move(coarse, ref fine, start.Model.Sample, compute)
                    : double.PositiveInfinity;

            // A move can be small by luck, so the error is not believed to fall more than threefold in one doubling.
            (double error, lastMove) = (Math.Max(move, lastMove / 3), move);
            bool last = 2 * size > family.LargestSize;
            if (error <= Settled || (last && !(options.Exact is null && family.CanFallBack)))
            {
                return fine with { Approximation = fine.Approximation! with { Error = error } };
            }

            if (last)
            {
                return At(null, origin);
            }

            coarse = fine with { Influence = start.Solution.Influence };
        }
    }

    private static Solution Minimise(
        ScoreModel model,
        ScoreOptions options,
        KernelFamily family,
        int? size,
        double[] from,
        Compute compute
    )
    {
        Kernel kernel = family.Get(size, compute);
        string? description = kernel.Size is { } reached ? family.Weight.Describe(reached) : null;
        Minimum<Imbalance> minimum = TrustRegion.Minimise(
            at => new Imbalance(model.At(at, compute), options.TargetsTreated, kernel, compute),
            from,
            description is null ? compute : compute.Within(description)
        );
        Imbalance point = minimum.Point;
        return new Solution(minimum.At, minimum.Ending, minimum.Steps, point.Value, () =>
            point.Influence(options.Centred || options.TargetsTreated)
        )
        {
            IsIdentified = new Spectrum(point.Curvature()).Rank() == from.Length,
            Approximation = description is null ? null : new Approximation(size!.Value, description, double.NaN),
        };
    }

    /// <summary>
    /// √(δ' Σ⁻¹ δ / k), where δ is the change in the k coefficients and Σ their covariance. The influence function is kept in
    /// <paramref name="fine"/>.
    /// </summary>
    private static double Move(Solution coarse, ref Solution fine, Sample sample, Compute compute)
    {
        Matrix influence = fine.Influence();
        fine = fine with { Influence = () => influence };
        double[] change = [.. fine.Coefficients];
        Vectors.AddTo(change, coarse.Coefficients, -1);
        Matrix whitener = new Spectrum(compute.WeightedGram(influence, Vectors.Times(sample.Mass, sample.Mass))).Root(
            -1
        );
        return Vectors.Norm(compute.Cross(whitener, change)) / Math.Sqrt(Math.Max(1, change.Length));
    }
}
