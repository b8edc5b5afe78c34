using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// Fits IPS. On a large sample it doubles the kernel's size until that stops moving the coefficients.
/// </summary>
internal sealed class IntegratedScore(Likelihood start, ScoreOptions options, KernelFamily family, Compute compute)
{
    /// <summary>The move, in standard errors, under which a kernel is large enough.</summary>
    public const double Tolerance = 0.08;

    /// <summary>
    /// Over √n, a step of about a hundredth of a standard error: a whitened coefficient's is at least 2/√n for the
    /// logit.
    /// </summary>
    private const double LastStep = 0.02;

    private readonly BalanceForm form = BalanceForm.Of(start.Model.Sample, options);

    private double[] Origin => start.Solution.Coefficients;

    private ScoreModel StoredModel => field ??= start.Stored().Model;

    public Solution Fit()
    {
        if (options.Size is not null || (options.Exact ?? family.PrefersExact))
        {
            double[] from = [.. Origin];
            if (options.Lead is { } lead && start.SeparatingDirections.Count == 0)
            {
                Vectors.AddTo(from, start.Model.Sample.Whiten(lead, start.Model.Basis, compute), 1);
            }

            return Minimise(options.Size, from).Solution;
        }

        // A large sample's sums show where half the kernel would lead, so it needs no fit with the smallest.
        Solution? coarse = family.IsLarge
            ? null
            : Minimise(family.Weight.FirstSize, Origin).Solution.WithoutInfluence();
        double lastMove = 0;
        for (int size = 2 * family.Weight.FirstSize; ; size *= 2)
        {
            // No step leads away from a boundary, though a finer kernel may have its minimum inside.
            double[] from = coarse is { Ending: Ending.Converged, Boundary.Count: 0 } ? coarse.Coefficients : Origin;
            (Solution fine, BalanceObjective point) = Minimise(size, from);
            double move = double.PositiveInfinity;
            if (fine.Ending == Ending.Converged && fine.IsIdentified)
            {
                CoefficientInfluence influence = fine.Influence();
                fine = fine with { Influence = () => influence };
                move = coarse is null
                    ? Move(((SummedImbalance)point).StepOfHalfKernel(), fine.Boundary, influence)
                    : Move(Change(coarse, fine), [.. coarse.Boundary, .. fine.Boundary], influence);
            }

            // A move can be small by luck, so the error is not believed to fall more than threefold in one doubling.
            (double error, lastMove) = (Math.Max(move, lastMove / 3), move);
            bool isLast = 2 * size > family.LargestSize;
            if (error <= Tolerance || (isLast && !(options.Exact is null && family.CanFallBack)))
            {
                return fine with { Approximation = fine.Approximation! with { Error = error } };
            }

            if (isLast)
            {
                return Minimise(null, Origin).Solution;
            }

            coarse = fine.WithoutInfluence();
        }
    }

    private static double[] Change(Solution coarse, Solution fine) =>
        Vectors.Build(fine.Coefficients.Length, j => fine.Coefficients[j] - coarse.Coefficients[j]);

    private (Solution Solution, BalanceObjective Point) Minimise(int? size, double[] from)
    {
        compute.Expect(
            family.Seconds(size, from.Length),
            size is null
                ? "Without exact=true it may be quicker, and so is method=mle."
                : "Fewer columns are quicker, and so is method=mle."
        );
        RowKernel kernel = family.Get(size, compute);
        string? description = kernel.Size is { } reached ? family.Weight.Describe(reached) : null;
        Compute watched = description is null ? compute : compute.Within(description);
        Approximation? approximation = description is null ? null : new(size!.Value, description, double.NaN);
        double lastStep = LastStep / Math.Sqrt(start.Model.Sample.Count);
        if (size is null || !family.IsLarge)
        {
            Minimum<Imbalance> stored = TrustRegion.Minimise(
                at => new Imbalance(StoredModel.At(at, compute), form, kernel, compute),
                from,
                watched,
                hasSettled: (before, after) => after.HasSettledFrom(before),
                lastStep: options.Lead is null ? 0 : lastStep
            );
            return (Describe(stored, approximation), stored.Point);
        }

        (IFeatures features, int[] rowOfPoint) = family.Features(size.Value, compute);
        var cells = new CellSums(start.Model, form, features, rowOfPoint, compute);
        Minimum<SummedImbalance> summed = TrustRegion.Minimise(
            at => new SummedImbalance(cells, at, compute),
            from,
            watched,
            hasSettled: (before, after) => after.HasSettledFrom(before),
            lastStep
        );
        return (Describe(summed, approximation), summed.Point);
    }

    private Solution Describe<T>(Minimum<T> minimum, Approximation? approximation)
        where T : BalanceObjective
    {
        BalanceObjective point = minimum.Point;
        bool centred = options.Centred || options.Normalise || options.Compliers == ComplierWeights.Wald;
        double value = point.Value - minimum.Fall;
        return new Solution(minimum.At, minimum.Ending, minimum.Steps, value, () => point.Influence(centred))
        {
            IsIdentified = point.IsIdentified,
            Boundary = [.. Enumerable.Range(0, point.Boundary.Columns).Select(j => point.Boundary.Column(j).ToArray())],
            Approximation = approximation,
        };
    }

    /// <summary>
    /// √(δ' Σ⁻¹ δ / k), where δ is the change in the k coefficients, less any along a boundary, and Σ their covariance.
    /// </summary>
    private double Move(double[] change, IReadOnlyList<double[]> boundary, CoefficientInfluence influence)
    {
        foreach (double[] direction in boundary)
        {
            Vectors.AddTo(change, direction, -Vectors.Dot(change, direction));
        }

        Matrix whitener = new Spectrum(influence.Covariance(start.Model.Sample.Mass, compute)).Root(-1);
        return Vectors.Norm(compute.Cross(whitener, change)) / Math.Sqrt(Math.Max(1, change.Length));
    }
}
