using Ips.Runtime.Balancing;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Balancing;

/// <summary>Rows to weight. The design has no intercept, and the masses are unequal.</summary>
internal sealed record Study(Matrix Design, int[] Arm, double[] Dose, double[] Y, double[] Mass)
{
    public static Compute TwoThreads { get; } = new(2, default);

    public int Rows => Mass.Length;

    public string[] Names => [.. Enumerable.Range(1, Design.Columns).Select(j => $"x{j}")];

    /// <summary>The arm, the dose and the outcome all depend on x1 and on the square of x2.</summary>
    public static Study Draw(int rows, int columns = 3, int arms = 2)
    {
        var random = new RandomStream(rows, RandomPurpose.Data);
        Matrix x = Matrix.Build(rows, columns, (_, _) => random.Normal());
        double[] index = Vectors.Build(rows, i => (0.4 * x[i, 0]) + (0.2 * ((x[i, 1] * x[i, 1]) - 1)));
        return new Study(
            x,
            Array.ConvertAll(index, own => own + random.Normal() > 0 ? 1 + random.Below(arms - 1) : 0),
            Array.ConvertAll(index, own => 5 + own + random.Normal()),
            Array.ConvertAll(index, own => (3 * own) + random.Normal()),
            Normalised(Vectors.Build(rows, _ => 1 + random.Below(3)))
        );
    }

    public static double[] Normalised(double[] mass)
    {
        double total = mass.Sum();
        return Array.ConvertAll(mass, own => own / total);
    }

    public Study With(params Func<int, double>[] columns) =>
        this with
        {
            Design = Matrix.Build(Rows, Design.Columns + columns.Length, (i, j) =>
                j < Design.Columns ? Design[i, j] : columns[j - Design.Columns](i)
            ),
        };

    public Study Take(int[] rows) =>
        new(
            Design.TakeRows(rows),
            Vectors.Take(Arm, rows),
            Vectors.Take(Dose, rows),
            Vectors.Take(Y, rows),
            Vectors.Take(Mass, rows)
        );

    public KernelFamily? Kernel(string? weight) =>
        weight is null
            ? null
            : new(WeightFunction.All.Single(one => one.Name == weight), Design, Mass, false, new RowKinds(Arm, Arm));

    public BalancedWeights ForArms(
        int? target = null,
        KernelFamily? kernel = null,
        BalancingOptions? options = null,
        Compute? compute = null
    ) =>
        BalancedWeights.ForArms(
            Design,
            Names,
            Arm,
            ((string[])["control", "treated", "third"])[..(Arm.Max() + 1)],
            Mass,
            target,
            kernel,
            options ?? new(),
            compute ?? TwoThreads
        );

    /// <summary>E[w 1{arm} x], with no normalising.</summary>
    public double Mean(RowVariable weight, int arm, Func<int, double> x) =>
        Enumerable.Range(0, Rows).Where(i => Arm[i] == arm).Sum(i => Mass[i] * weight.Values[i] * x(i));

    /// <summary>E[w y], which is no contrast, so that nothing in its influence cancels.</summary>
    public double Total(RowVariable weight) => Vectors.Dot(Vectors.Times(weight.Values, Y), Mass);

    public double[] Influence(RowVariable weight)
    {
        double[] influence = weight.InfluenceOf(Y).Whole();
        Vectors.Shift(influence, -Total(weight));
        return influence;
    }

    /// <summary>
    /// Compares the influence with the change in <see cref="Total"/> as mass moves to one row. The fit is given the
    /// options that keep the penalty's Σs² as it was.
    /// </summary>
    public void AssertInfluenceIsDerivative(Func<Study, BalancingOptions, RowVariable> fit)
    {
        const double Step = 1e-5;
        var options = new BalancingOptions { Leverage = false };
        double Moved(int row, double step)
        {
            double[] mass = Vectors.Build(Rows, i => ((1 - step) * Mass[i]) + (i == row ? step : 0));
            double penalty = options.Penalty * Vectors.Dot(Mass, Mass) / Vectors.Dot(mass, mass);
            Study moved = this with { Mass = mass };
            return moved.Total(fit(moved, options with { Penalty = penalty, WithErrors = false }));
        }

        int[] rows = Vectors.Indices(6);
        Runs.Near(
            rows.Select(row => (Moved(row, Step) - Moved(row, -Step)) / (2 * Step)),
            Vectors.Take(Influence(fit(this, options)), rows),
            1e-4
        );
    }

    /// <summary>The weights and their influence are the same to the digit on one thread, and to rounding with the rows shuffled.</summary>
    public void AssertInvariant(Func<Study, Compute, RowVariable> fit)
    {
        RowVariable weight = fit(this, TwoThreads),
            serial = fit(this, TwoThreads.Serial);
        Assert.Equal(weight.Values, serial.Values);
        Assert.Equal(Influence(weight), Influence(serial));

        int[] order = Vectors.Indices(Rows);
        new RandomStream(1, RandomPurpose.Data).Shuffle(order);
        Study shuffled = Take(order);
        RowVariable again = fit(shuffled, TwoThreads);
        Runs.Near(Vectors.Take(weight.Values, order), again.Values, 1e-6);
        Runs.Near(Vectors.Take(Influence(weight), order), shuffled.Influence(again), 1e-6);
    }
}
