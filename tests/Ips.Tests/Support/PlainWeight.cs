using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Support;

/// <summary>
/// The three kernels straight from their definitions, in scalar loops. Tests check the tuned kernels against it, and benchmarks time them against it.
/// </summary>
internal sealed class PlainWeight(string name) : WeightFunction
{
    public override string Name => name;

    public override bool Studentises => name == "exp";

    public override int ExactUpTo => int.MaxValue;

    public override int FirstSize => throw new NotSupportedException();

    /// <summary>symmetric × x.</summary>
    public static Matrix Multiply(Matrix symmetric, Matrix x) =>
        Matrix.Build(x.Rows, x.Columns, (i, j) => Dot(symmetric.Column(i), x.Column(j)));

    public override int LargestSize(int points) => throw new NotSupportedException();

    public override string Describe(int size) => throw new NotSupportedException();

    public override Kernel Approximate(Points points, int size, Compute compute) => throw new NotSupportedException();

    public override (double Bytes, double Seconds) ExactCost(double points, double columns) => (8 * points * points, 0);

    public override Kernel Exact(Points points, Compute compute)
    {
        double[][] b =
        [
            .. Enumerable
                .Range(0, points.Count)
                .Select(i =>
                    Vectors.Build(points.Values.Columns, j =>
                        name == "exp" ? Descriptive.NormalCdf(points.Values[i, j]) : points.Values[i, j]
                    )
                ),
        ];
        double[][] below =
            name == "ind"
                ?
                [
                    .. b.Select(own =>
                        Vectors.Build(b.Length, r =>
                            own.Zip(b[r]).All(pair => pair.First <= pair.Second) ? Math.Sqrt(points.Mass[r]) : 0
                        )
                    ),
                ]
                : [];
        var kernel = new Matrix(b.Length, b.Length);
        for (int i = 0; i < b.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                kernel[i, j] = kernel[j, i] = name switch
                {
                    "exp" => Math.Exp(-0.5 * Inner(b[i], b[i], b[j])),
                    "ind" => Dot(below[i], below[j]),
                    _ => Enumerable.Range(0, b.Length).Sum(r => points.Mass[r] * Wedge(b, i, j, r)),
                };
            }
        }

        return new Stored(kernel);
    }

    private static double Wedge(double[][] b, int i, int j, int r) =>
        i == j && j == r ? 1
        : i == j || i == r || j == r ? 0.5
        : (
            Math.PI
            - Math.Acos(
                Math.Clamp(
                    Inner(b[i], b[j], b[r]) / Math.Sqrt(Inner(b[i], b[i], b[r]) * Inner(b[j], b[j], b[r])),
                    -1,
                    1
                )
            )
        ) / (2 * Math.PI);

    /// <summary>(u − origin)'(v − origin).</summary>
    private static double Inner(double[] u, double[] v, double[] origin)
    {
        double sum = 0;
        for (int k = 0; k < u.Length; k++)
        {
            sum += (u[k] - origin[k]) * (v[k] - origin[k]);
        }

        return sum;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private sealed class Stored(Matrix kernel) : Kernel
    {
        public override Matrix Multiply(Matrix x, Compute compute) => PlainWeight.Multiply(kernel, x);
    }
}
