namespace Ips.Runtime.Numerics;

/// <summary>
/// A sum of squares r'r at one point. Near it, the value is about Value + 2 Gradient'δ + δ'(Curvature + Remainder)δ.
/// </summary>
internal interface ISquares
{
    double Value { get; }

    /// <summary>J'r.</summary>
    double[] Gradient();

    /// <summary>J'J, the Gauss-Newton term.</summary>
    Matrix Curvature();

    /// <summary>Σ r ∂²r, the rest of the exact second derivative.</summary>
    Matrix Remainder();
}

internal enum Ending
{
    Converged,

    /// <summary>The value has stopped falling while the coefficients keep moving: there is no minimum.</summary>
    Drifted,

    /// <summary>The steps ran out, or none lowers the value.</summary>
    Stalled,
}

internal sealed record Minimum<T>(double[] At, T Point, Ending Ending, int Steps)
{
    /// <summary>How far the value at <see cref="At"/> is under that of <see cref="Point"/>.</summary>
    public double Fall { get; init; }
}

/// <summary>
/// Trust-region Gauss-Newton, which adds the exact second-order term once progress slows. Coefficients must be
/// whitened.
/// </summary>
internal static class TrustRegion
{
    /// <summary>A quantile can jump on a change of 1e-5 in the coefficients.</summary>
    private const double Tolerance = 1e-8;

    private const int MostSteps = 300;

    /// <summary>A change in the value under this share of it cannot be told from rounding.</summary>
    private const double Noise = 1e-11;

    /// <summary>
    /// Starting with the exact term can leap to a worse local minimum, so it waits for a step that gains less than this
    /// share.
    /// </summary>
    private const double SlowGain = 0.02;

    /// <summary>
    /// <paramref name="hasSettled"/> says that a step changed nothing that matters, which ends the search for a
    /// minimum on a boundary, where the coefficients never stop. Where evaluations are dear, a Newton step shorter
    /// than <paramref name="lastStep"/> is taken on trust and ends the search; the point is then the one before it.
    /// </summary>
    public static Minimum<T> Minimise<T>(
        Func<double[], T> evaluate,
        double[] start,
        Compute compute,
        Func<T, T, bool>? hasSettled = null,
        double lastStep = 0
    )
        where T : ISquares
    {
        compute.Expect(10 * Spectrum.Seconds(start.Length), Basis.TooWide);
        double[] at = start;
        T point = evaluate(at);
        double radius = 1,
            lastLength = double.PositiveInfinity;
        bool exact = false;
        for (int steps = 0, idle = 0; steps < MostSteps; steps++)
        {
            compute.Report($"step {steps + 1}");
            var model = new Quadratic(
                point.Gradient(),
                exact ? point.Remainder().Add(point.Curvature()) : point.Curvature(),
                compute
            );
            if (model.NewtonLength < Tolerance)
            {
                return new(at, point, Ending.Converged, steps);
            }

            if (model.NewtonLength < lastStep)
            {
                (double[] last, double fall) = model.Step(lastStep);
                Vectors.AddTo(last, at, 1);
                return new(last, point, Ending.Converged, steps + 1) { Fall = fall };
            }

            while (true)
            {
                (double[] step, double predicted) = model.Step(radius);
                double length = Vectors.Norm(step);
                double[] next = Vectors.Build(at.Length, j => at[j] + step[j]);
                T trial = evaluate(next);
                double gain = point.Value - trial.Value,
                    noise = Noise * Math.Abs(point.Value);
                bool unmeasurable = predicted <= noise && gain >= -100 * noise;
                double agreement = unmeasurable ? 1 : gain / predicted;
                radius =
                    !(agreement >= 0.25) ? length / 4
                    : agreement > 0.75 ? Math.Max(radius, 2 * length)
                    : radius;
                if (agreement > 1e-4)
                {
                    // A step that is short only because the region is proves nothing.
                    if (length > 1e-3 && hasSettled?.Invoke(point, trial) == true)
                    {
                        return new(next, trial, Ending.Converged, steps + 1);
                    }

                    exact |= gain < SlowGain * point.Value;
                    idle = unmeasurable && length > lastLength / 2 ? idle + 1 : 0;
                    (at, point, lastLength) = (next, trial, length);
                    break;
                }

                if (!(radius > Tolerance / 100))
                {
                    return new(
                        at,
                        point,
                        model.NewtonLength < 100 * Tolerance ? Ending.Converged : Ending.Stalled,
                        steps
                    );
                }
            }

            if (idle == 4)
            {
                // Steps that gain nothing and do not shrink: rounding error in a flat direction if they are tiny, and
                // otherwise drift.
                return new(at, point, lastLength < 1000 * Tolerance ? Ending.Converged : Ending.Drifted, steps + 1);
            }
        }

        return new(at, point, Ending.Stalled, MostSteps);
    }

    /// <summary>The local model, along the eigenvectors of its second derivative.</summary>
    private sealed class Quadratic
    {
        private readonly Spectrum spectrum;
        private readonly double[] slopes;
        private readonly Compute compute;
        private readonly double floor;

        public Quadratic(double[] gradient, Matrix hessian, Compute compute)
        {
            this.compute = compute;
            spectrum = new Spectrum(hessian);
            slopes = compute.Cross(spectrum.Axes, gradient);
            floor = Spectrum.Negligible * spectrum.Largest;
            NewtonLength = spectrum.Values.Any(value => value < -1e4 * floor)
                ? double.PositiveInfinity
                : Vectors.Norm(Along(0));
        }

        /// <summary>The distance to the model's minimum, or infinity when it has none.</summary>
        public double NewtonLength { get; }

        /// <summary>The model's minimum within the radius, and the fall that it predicts.</summary>
        public (double[] Step, double Predicted) Step(double radius)
        {
            double shift = 0;
            if (NewtonLength > radius)
            {
                double least = Math.Max(0, -spectrum.Values[0]),
                    low = floor,
                    high = floor + (Vectors.Norm(slopes) / radius);
                for (int i = 0; i < 40; i++)
                {
                    double middle = Math.Sqrt(low * high);
                    (low, high) = Vectors.Norm(Along(least + middle)) > radius ? (middle, high) : (low, middle);
                }

                shift = least + high;
            }

            double[] along = Along(shift);
            double predicted = -Vectors.Sum(
                Vectors.Build(along.Length, j => along[j] * ((2 * slopes[j]) + (spectrum.Values[j] * along[j])))
            );
            return (compute.Times(spectrum.Axes, along), predicted);
        }

        private double[] Along(double shift) =>
            Vectors.Build(slopes.Length, j =>
                spectrum.Values[j] + shift > floor ? -slopes[j] / (spectrum.Values[j] + shift) : 0
            );
    }
}
