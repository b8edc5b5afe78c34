using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>A column of the linear part.</summary>
/// <param name="Degree">How many of the design's columns it multiplies.</param>
/// <param name="Values">Its values on some rows.</param>
internal sealed record Term(int Degree, Func<int[], double[]> Values)
{
    public static Term Column(Matrix design, int column) =>
        new(1, rows => Array.ConvertAll(rows, row => design[row, column]));

    public static Term Step(BinnedRows bins, int column, int cut) =>
        new(1, rows => Array.ConvertAll(rows, row => bins[row][column] > cut ? 1.0 : 0));

    public static Term Product(Term left, Term right) =>
        new(left.Degree + right.Degree, rows => Vectors.Times(left.Values(rows), right.Values(rows)));

    public static Matrix Table(IReadOnlyList<Term> terms, int[] rows, Compute compute)
    {
        Matrix table = Matrix.Uninitialized(rows.Length, terms.Count);
        compute.Columns(table, j => terms[j].Values(rows).CopyTo(table.Column(j)));
        return table;
    }

    /// <summary>The term about its mean, held near its range on these rows so that a product cannot run away.</summary>
    public Term AsFactor(Residuals residuals)
    {
        double[] seen = Values(residuals.Rows);
        double mean = Vectors.Dot(residuals.Weights, seen);
        double margin = (seen.Max() - seen.Min()) / 4;
        (double least, double most) = (seen.Min() - margin, seen.Max() + margin);
        return new(Degree, rows => Array.ConvertAll(Values(rows), value => Math.Clamp(value, least, most) - mean));
    }
}
