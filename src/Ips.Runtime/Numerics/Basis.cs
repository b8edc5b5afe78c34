namespace Ips.Runtime.Numerics;

/// <summary>
/// Columns that span what a design spans, and are orthonormal under the rows' masses. Gram-Schmidt, run twice on each column,
/// is as accurate as a pivoted QR and keeps the design's order, so that of aliased columns the later one is dropped.
/// </summary>
/// <param name="Columns">The design times <paramref name="Transform"/>.</param>
/// <param name="Transform">Turns coefficients of the basis into coefficients of the design.</param>
/// <param name="Kept">The design's columns that are not aliased.</param>
internal sealed record Basis(Matrix Columns, Matrix Transform, int[] Kept)
{
    /// <summary>A column is aliased when the earlier ones leave less than this share of its spread. R's lm has the same figure.</summary>
    private const double Aliased = 1e-7;

    /// <summary>What is left of a column under this share of its size is rounding error, even if the column is all but constant.</summary>
    private const double Rounding = 1e-11;

    public static Basis Of(Matrix design, double[] mass, Compute compute)
    {
        int width = Math.Min(design.Columns, design.Rows);
        Matrix basis = Matrix.Uninitialized(design.Rows, width),
            transform = new(design.Columns, width);
        List<int> kept = [];
        double total = Vectors.Sum(mass);
        double[] share = Vectors.Build(mass.Length, i => mass[i] / total);
        for (int j = 0; j < design.Columns; j++)
        {
            double[] column = design.Column(j).ToArray(),
                recipe = new double[design.Columns];
            recipe[j] = 1;
            (double mean, double variance) = Descriptive.Moments(column, share);
            double size = Math.Sqrt(total * (variance + (mean * mean)));
            double[] weighted = Vectors.Times(column, mass);
            for (int pass = 0; pass < 2 && kept.Count > 0; pass++)
            {
                double[] along = compute.Cross(basis.ColumnRange(0, kept.Count), weighted);
                Vectors.AddTo(column, compute.Times(basis.ColumnRange(0, kept.Count), along), -1);
                Vectors.AddTo(recipe, compute.Times(transform.ColumnRange(0, kept.Count), along), -1);
                weighted = Vectors.Times(column, mass);
            }

            double left = Math.Sqrt(Vectors.Dot(column, weighted));
            if (kept.Count == width || left <= Aliased * Math.Sqrt(total * variance) || left <= Rounding * size)
            {
                continue;
            }

            Vectors.Scale(column, 1 / left);
            Vectors.Scale(recipe, 1 / left);
            column.CopyTo(basis.Column(kept.Count));
            recipe.CopyTo(transform.Column(kept.Count));
            kept.Add(j);
        }

        return new Basis(basis.ColumnRange(0, kept.Count), transform.ColumnRange(0, kept.Count), [.. kept]);
    }
}
