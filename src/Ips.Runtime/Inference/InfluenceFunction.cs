using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// Estimates that the whole sample made, such as a score's coefficients, with their influence function l.
/// </summary>
/// <param name="width">How many they are.</param>
/// <param name="times">l × a gradient, on every row.</param>
internal sealed class FittedPart(int width, Func<double[], double[]> times)
{
    private readonly Dictionary<FittedPart, Matrix> covariances = [];
    private Matrix? deviations;

    public int Width => width;

    /// <summary>
    /// False if only one influence function owes it anything, so that nothing is gained by storing l.
    /// </summary>
    public bool IsShared { get; init; } = true;

    public double[] Times(double[] gradient) => times(gradient);

    /// <summary><see cref="SamplingDesign.Deviations"/> of each column of l, under the design of its sample.</summary>
    public Matrix Deviations(SamplingDesign sampling) => LazyInitializer.EnsureInitialized(ref deviations, () =>
        {
            Matrix all = Matrix.Uninitialized(sampling.DesignClusters, width),
                units = Matrix.Identity(width);
            for (int j = 0; j < width; j++)
            {
                sampling.Deviations(times(units.Column(j).ToArray())).CopyTo(all.Column(j));
            }

            return all;
        });

    /// <summary>A row for each of its estimates, and a column for each of the other's.</summary>
    public Matrix Covariance(FittedPart other, SamplingDesign sampling)
    {
        lock (covariances)
        {
            return covariances.GetValueOrDefault(other)
                ?? (
                    covariances[other] = new Compute(1, default).Cross(Deviations(sampling), other.Deviations(sampling))
                );
        }
    }
}

/// <summary>
/// An estimate's influence ψ on every row. That of a subgroup, or of one level of a factor, is kept as its own part
/// on its rows, plus l × gradient for each fit behind it. It then takes no more time or memory than those rows.
/// </summary>
/// <param name="own">On <paramref name="rows"/>.</param>
/// <param name="rows">In increasing order. Null means all, and what is owed is then added at once.</param>
/// <param name="length">The rows of the sample.</param>
internal sealed class InfluenceFunction(double[] own, int[]? rows, int length)
{
    private readonly List<(FittedPart Fit, double[] Gradient)> owed = [];

    public InfluenceFunction(double[] whole)
        : this(whole, null, whole.Length) { }

    public double[] Own => own;

    public int[]? Rows => rows;

    public int Length => length;

    public IReadOnlyList<(FittedPart Fit, double[] Gradient)> Owed => owed;

    /// <summary>a ψ₁ + b ψ₂.</summary>
    public static InfluenceFunction Combine(InfluenceFunction first, double a, InfluenceFunction second, double b)
    {
        bool areAlike = first.Rows == second.Rows;
        (double[] x, double[] y) = areAlike ? (first.Own, second.Own) : (first.Whole(), second.Whole());
        var sum = new InfluenceFunction(Vectors.Scaled(x, a), areAlike ? first.Rows : null, first.Length);
        Vectors.AddTo(sum.Own, y, b);
        return areAlike ? sum.OweAsDoes(first, a).OweAsDoes(second, b) : sum;
    }

    public InfluenceFunction Times(double factor) =>
        new InfluenceFunction(Vectors.Scaled(own, factor), rows, length).OweAsDoes(this, factor);

    /// <summary>In place.</summary>
    public InfluenceFunction Scale(double factor)
    {
        Vectors.Scale(own, factor);
        owed.ForEach(debt => Vectors.Scale(debt.Gradient, factor));
        return this;
    }

    /// <summary>Adds l × gradient. It keeps the gradient, and may change it.</summary>
    public void Owe(FittedPart fit, double[] gradient)
    {
        if (rows is null)
        {
            Vectors.AddTo(own, fit.Times(gradient), 1);
        }
        else if (owed.Find(debt => debt.Fit == fit).Gradient is { } earlier)
        {
            Vectors.AddTo(earlier, gradient, 1);
        }
        else
        {
            owed.Add((fit, gradient));
        }
    }

    /// <summary>On every row. It must not be changed.</summary>
    public double[] Whole()
    {
        if (rows is null)
        {
            return own;
        }

        double[] whole = Vectors.Spread([.. own], rows, length);
        owed.ForEach(debt => Vectors.AddTo(whole, debt.Fit.Times(debt.Gradient), 1));
        return whole;
    }

    private InfluenceFunction OweAsDoes(InfluenceFunction other, double factor)
    {
        other.owed.ForEach(debt => Owe(debt.Fit, Vectors.Scaled(debt.Gradient, factor)));
        return this;
    }
}
