using System.Numerics;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Ips.Runtime.Numerics;

/// <summary>The eigenvalues, in increasing order, and eigenvectors of a small symmetric matrix.</summary>
internal sealed class Spectrum
{
    /// <summary>Eigenvalues under this share of the largest are rounding error.</summary>
    public const double Negligible = 1e-14;

    public Spectrum(Matrix symmetric)
    {
        int size = symmetric.Rows;
        Matrix copy = Matrix.Build(size, size, (i, j) => 0.5 * (symmetric[i, j] + symmetric[j, i]));
        if (!Array.TrueForAll(copy.Data, double.IsFinite))
        {
            throw new IpsException(
                "The weights overflow, because some scores are too near 0 or 1. "
                    + "Restrict the sample to where the arms overlap, or use fewer terms."
            );
        }

        Axes = new Matrix(size, size);
        var values = new Complex[size];
        if (size > 0)
        {
            ManagedLinearAlgebraProvider.Instance.EigenDecomp(
                true,
                size,
                copy.Data,
                Axes.Data,
                values,
                new double[size * size]
            );
        }

        Values = Array.ConvertAll(values, value => value.Real);
        Largest = size == 0 ? 0 : Math.Max(Math.Abs(Values[0]), Math.Abs(Values[^1]));
    }

    public double[] Values { get; }

    /// <summary>The eigenvectors, as columns.</summary>
    public Matrix Axes { get; }

    public double Largest { get; }

    /// <summary>Roughly what one core takes to find a spectrum.</summary>
    public static double Seconds(double size) => 5e-9 * size * size * size;

    public int Rank(double tolerance = Negligible) => Values.Count(value => value > tolerance * Largest);

    /// <summary>
    /// R with R R' equal to the matrix raised to a power, leaving out the eigenvalues that are negligible.
    /// </summary>
    public Matrix Root(double power, double tolerance = Negligible)
    {
        int rank = Rank(tolerance),
            first = Values.Length - rank;
        return Matrix.Build(Values.Length, rank, (i, j) => Axes[i, first + j] * Math.Pow(Values[first + j], power / 2));
    }

    /// <summary>For a matrix with no zero eigenvalue, though some may be negative.</summary>
    public Matrix Inverse(Compute compute) =>
        compute.Times(Matrix.Build(Axes.Rows, Axes.Columns, (i, j) => Axes[i, j] / Values[j]), Axes.Transpose());

    public Matrix PseudoInverse(Compute compute)
    {
        Matrix root = Root(-1);
        return compute.Times(root, root.Transpose());
    }
}
