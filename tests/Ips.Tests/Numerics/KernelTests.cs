using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Numerics;

public sealed class KernelTests
{
    private static readonly Compute TwoThreads = new(2, default);

    public static TheoryData<string> Weights => [.. WeightFunction.All.Select(weight => weight.Name)];

    public static IEnumerable<object[]> WeightsAndWidths =>
        WeightFunction.All.SelectMany(weight => ((int[])[128, 256, 512]).Select(bits => (object[])[weight.Name, bits]));

    [Theory]
    [MemberData(nameof(WeightsAndWidths))]
    public void An_exact_kernel_matches_its_definition_with_ties_and_unequal_masses(string weight, int bits)
    {
        Compute compute = TwoThreads with { Loops = VectorLoops.OfWidth(bits) };
        RowKernel tuned = Family(Named(weight), 130).Get(null, compute),
            plain = Family(new PlainWeight(weight), 130).Get(null, compute);
        Matrix x = Probe(130);

        // Collinear points put a cosine at ±1, where the arc cosine keeps only half of the digits.
        Runs.Near(plain.Multiply(x, compute).Data, tuned.Multiply(x, compute).Data, weight == "proj" ? 1e-9 : 1e-13);
        Runs.Near(plain.Gram(x, compute).Data, Cells(tuned.Gram(x, compute)), weight == "proj" ? 1e-9 : 1e-13);
    }

    [Theory]
    [MemberData(nameof(Weights))]
    public void An_approximate_kernel_is_symmetric_positive_and_nears_the_exact_one(string weight)
    {
        KernelFamily family = Family(Named(weight), 900);
        Matrix x = Probe(900);
        double[] exact = Cells(family.Get(null, TwoThreads).Gram(x, TwoThreads));
        double Gap(int size)
        {
            RowKernel kernel = family.Get(size, TwoThreads);
            Matrix gram = kernel.Gram(x, TwoThreads),
                weighted = new(x.Rows, x.Columns);
            Products.AddScaledRows(weighted, x, Mass(900));
            Runs.Near(Cells(gram), TwoThreads.Cross(weighted, kernel.Multiply(x, TwoThreads)).Transpose().Data, 1e-12);
            Assert.True(new Spectrum(gram).Values[0] > 0);
            return Vectors.Norm([.. Cells(gram).Zip(exact, (a, b) => a - b)]) / Vectors.Norm(exact);
        }

        Assert.InRange(Gap(512), 0, Math.Min(0.03, Gap(8)));
    }

    [Theory]
    [MemberData(nameof(Weights))]
    public void The_large_sample_path_is_near_the_exact_one_and_says_so(string weight)
    {
        RunResult result = Runs.Ok(
            $"""
            model exact = d ~ x1 + x2 + x3 | weight={weight}, exact=true
            model large = d ~ x1 + x2 + x3 | weight={weight}, exact=false
            model local_exact = took ~ x1 + x2 + x3 | weight={weight}, instrument=d, exact=true
            model local_large = took ~ x1 + x2 + x3 | weight={weight}, instrument=d, exact=false
            effect a = ate(y) using exact, large
            effect l = late(y) using local_exact, local_large
            """,
            Runs.Simulated(weight == "proj" ? 1300 : 2500)
        );
        Assert.Equal(
            [true, false, true, false],
            result.Results.OfType<Model>().Select(model => model.Approximation is null)
        );
        Assert.All(result.Estimates().Chunk(2), pair =>
        {
            Assert.InRange((pair[1].Estimate - pair[0].Estimate) / pair[0].StandardError, -0.2, 0.2);
            Assert.InRange(pair[1].StandardError / pair[0].StandardError, 0.95, 1.05);
        });
    }

    [Theory]
    [InlineData(7, false)]
    [InlineData(10, true)]
    public void The_indicator_kernel_is_doubted_before_a_long_fit_to_many_columns(int columns, bool isDoubted)
    {
        string[] names = [.. Enumerable.Range(1, columns).Select(j => $"x{j}")];
        string draws = string.Concat(names.Select(name => $"let {name} = normal()\n"));
        Script script = Script.Compile(
            $"data rows(12000)\n{draws}let d = uniform() < 0.5\nmodel m = d ~ . | weight=ind"
        );
        Assert.Equal(isDoubted, script.Check().Warnings.Any(warning => warning.Code == "sparse-kernel"));
    }

    [Fact]
    public void An_exact_kernel_too_large_for_memory_is_refused_with_the_alternative()
    {
        string message = Runs.Error(
            "data rows(700000)\nlet x = normal()\nlet d = uniform() < 0.5\nmodel m = d ~ x | exact=true"
        ).Message;
        Assert.Contains("1.96 TB", message, StringComparison.Ordinal);
        Assert.Contains("Remove exact=true", message, StringComparison.Ordinal);
    }

    private static WeightFunction Named(string name) => WeightFunction.All.First(weight => weight.Name == name);

    private static double[] Cells(Matrix matrix) => matrix.Transpose().Data;

    private static double[] Mass(int rows) => Vectors.Build(rows, i => (1 + (i % 2)) / (1.5 * rows));

    private static Matrix Probe(int rows) =>
        Matrix.Build(rows, 3, (i, j) => Math.Sin((i * (j + 1.7)) + j) + (j == 0 ? 0.2 : 0));

    private static KernelFamily Family(WeightFunction weight, int rows)
    {
        var random = new Random(5);
        Matrix balance = Matrix.Build(rows, 3, (i, j) =>
            j == 0 && i % 3 == 0 ? 4 * random.NextDouble() : random.Next(4)
        );
        int[] arms = [.. Enumerable.Range(0, rows).Select(i => i % 5 < 2 ? 1 : 0)];
        return new KernelFamily(weight, balance, Mass(rows), standardize: false, new RowKinds(arms, arms));
    }
}
