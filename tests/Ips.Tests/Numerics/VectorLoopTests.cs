using Ips.Runtime.Numerics;

namespace Ips.Tests.Numerics;

/// <summary>Every width runs on every machine, in software where the hardware lacks it.</summary>
public sealed class VectorLoopTests
{
    public static TheoryData<int> Widths => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Products_of_any_shape_match_plain_loops(int bits)
    {
        var random = new Random(bits);
        var compute = new Compute(2, default) { Loops = VectorLoops.OfWidth(bits) };
        for (int trial = 0; trial < 40; trial++)
        {
            (int rows, int depth, int columns) = (
                random.Next(1, trial < 5 ? 1200 : 70),
                random.Next(1, 80),
                random.Next(1, 14)
            );
            Matrix left = Matrix.Build(rows + 3, depth, (_, _) => random.NextDouble() - 0.5).RowRange(2, rows);
            Matrix right = Matrix.Build(depth, columns, (_, _) => random.NextDouble());
            Matrix expected = Matrix.Build(rows, columns, (i, j) =>
                Enumerable.Range(0, depth).Sum(k => left[i, k] * right[k, j])
            );
            Matrix transposed = new(rows, columns);
            compute.Loops.AddProduct(left, right.Transpose(), transposed, transposed: true);
            Runs.Near(expected.Data, compute.Times(left, right).Data, 1e-13);
            Runs.Near(expected.Data, compute.Cross(left.Transpose(), right).Data, 1e-13);
            Runs.Near(expected.Data, transposed.Data, 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void The_exponential_is_right_to_rounding(int bits)
    {
        double[] arguments = Vectors.Build(2003, i => -Math.Pow(i / 2002.0, 3) * 690),
            values = [.. arguments];
        VectorLoops.OfWidth(bits).Exp(values);
        Runs.Near(arguments.Select(_ => 1.0), values.Zip(arguments, (value, x) => value / Math.Exp(x)), 1e-15);
    }

    [Fact]
    public void A_basis_drops_the_later_of_aliased_columns_and_is_orthonormal()
    {
        var compute = new Compute(1, default);
        double[] x = [.. Runs.Smooth["x1"]],
            z = [.. Runs.Smooth["x2"]],
            mass = Vectors.Filled(x.Length, 1.0 / x.Length);
        Basis basis = Basis.Of(
            Matrix.FromColumns(
                x.Length,
                [Vectors.Filled(x.Length, 1), x, [.. x.Select(value => 1e6 - (3 * value))], z]
            ),
            mass,
            compute
        );
        Assert.Equal([0, 1, 3], basis.Kept);
        Runs.Near([1, 0, 0, 0, 1, 0, 0, 0, 1], compute.WeightedGram(basis.Columns, mass).Data, 1e-13);
    }

    [Fact]
    public void Normal_draws_have_normal_moments_and_streams_differ()
    {
        RandomStream first = new(1, RandomPurpose.Repetition, 0),
            second = new(1, RandomPurpose.Repetition, 1);
        double[] a = Vectors.Build(200_000, _ => first.Normal()),
            b = Vectors.Build(200_000, _ => second.Normal());
        Runs.Near(
            [0, 1, 3, 0],
            [a.Average(), a.Average(x => x * x), a.Average(x => x * x * x * x), Vectors.Dot(a, b) / a.Length],
            0.02
        );
    }
}
