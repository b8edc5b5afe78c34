using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>What takes several of an effect's points at once: bands, and the tests of equal groups and equal arms.</summary>
internal sealed class JointInference(
    IReadOnlyList<EffectPoint> points,
    EffectRequest request,
    Sample sample,
    Bootstrap? bootstrap,
    Compute compute
)
{
    public EffectPoint[] Annotated()
    {
        EffectPoint[] result = [.. points];
        void ForEachSet<TKey, T>(
            Func<EffectPoint, TKey> key,
            Func<int[], T> infer,
            Func<EffectPoint, T, EffectPoint> annotate
        )
        {
            foreach (
                int[] set in Vectors.Indices(points.Count).GroupBy(j => key(points[j])).Select(set => set.ToArray())
            )
            {
                T found = infer(set);
                Array.ForEach(set, j => result[j] = annotate(result[j], found));
            }
        }

        if (request.Uniform)
        {
            ForEachSet(point => (point.Group, point.Arm), Band, (point, band) => point with { Band = band });
        }

        if (request.Groups is { Labels.Count: > 1 })
        {
            ForEachSet(
                point => (point.Arm, point.At),
                set => Test(set, JointTest.AllEqual),
                (point, p) => point with { EqualGroupsP = p }
            );
        }

        if (sample.Arms > 2)
        {
            ForEachSet(
                point => (point.Group, point.At),
                set => Test(set, JointTest.AllZero),
                (point, p) => point with { EqualArmsP = p }
            );
        }

        return result;
    }

    /// <summary>Of the gaps at some points. It is 0 for a point at which nothing varies, and NaN for one with no error.</summary>
    public Matrix Covariance(int[] set)
    {
        int[] usable = Usable(set);
        Matrix known = bootstrap?.Covariance(usable, compute)
            ?? sample.Clusters.Covariance(Influences(usable), sample.Mass, compute);
        int[] places = Array.ConvertAll(set, j => Array.IndexOf(usable, j));
        return Matrix.Build(set.Length, set.Length, (i, j) =>
            places[i] >= 0 && places[j] >= 0
                ? known[places[i], places[j]]
                : points[set[i]].Gap.StandardError * points[set[j]].Gap.StandardError
        );
    }

    private int[] Usable(int[] set) => Array.FindAll(set, j => points[j].Gap.StandardError > 0);

    private double[] Gaps(int[] set) => Array.ConvertAll(set, j => points[j].Gap.Value);

    private double[][] Influences(int[] set) => Array.ConvertAll(set, j => points[j].Influence!);

    private double Test(int[] set, Func<double[], Matrix, Compute, double> test) =>
        test(Gaps(set), Covariance(set), compute);

    private UniformBand? Band(int[] curve)
    {
        int[] usable = Usable(curve);
        if (usable.Length == 0)
        {
            return null;
        }

        Matrix errors = bootstrap?.Errors(usable)
            ?? UniformBand.Perturb(Influences(usable), sample, request.Uncertainty.Seed, compute);

        // A point at which nothing varies needs no band, but still shows whether the effect is the same everywhere.
        int[] known = [.. usable, .. curve.Where(j => points[j].Gap.StandardError == 0)];
        var padded = new Matrix(errors.Rows, known.Length);
        padded.ColumnRange(0, usable.Length).Add(errors);
        return UniformBand.Of(Gaps(known), padded, request.Uncertainty.Level);
    }
}
