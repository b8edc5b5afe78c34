namespace Ips.Runtime.Numerics;

/// <summary>
/// A symmetric matrix [D B; B' C] whose D is diagonal, as the information is when the first columns are a factor's
/// levels. It is solved through S = C − B' D⁻¹ B, which is only as large as C. With no levels, S is C.
/// </summary>
internal sealed class Arrowhead(double[] diagonal, Matrix border, Matrix corner, Compute compute)
{
    public Arrowhead(Matrix dense, Compute compute)
        : this([], new Matrix(0, dense.Columns), dense, compute) { }

    /// <summary>D's numbers and S's eigenvalues. The matrix is singular when one of them is zero.</summary>
    public double[] Pivots => [.. diagonal, .. Rest.Values];

    /// <summary>S⁻¹, leaving out what is negligible.</summary>
    public Matrix InverseOfRest =>
        field ??= Rest.Values.Any(IsNegative) ? Rest.Inverse(compute) : Rest.PseudoInverse(compute);

    /// <summary>D⁻¹, with 0 for what is negligible.</summary>
    private double[] Reciprocals => field ??= Inverted(diagonal);

    /// <summary>M = D⁻¹ B: the mean of each other column within each level.</summary>
    private Matrix Means =>
        field ??= Matrix.Build(border.Rows, border.Columns, (l, j) => Reciprocals[l] * border[l, j]);

    private Spectrum Rest =>
        field ??= new Spectrum(
            diagonal.Length == 0
                ? corner
                : new Matrix(corner.Rows, corner.Rows).Add(corner).Add(compute.Cross(border, Means), -1)
        );

    public Matrix Whole()
    {
        int levels = diagonal.Length,
            rest = corner.Rows;
        if (levels == 0)
        {
            return corner;
        }

        var whole = new Matrix(levels + rest, levels + rest);
        for (int l = 0; l < levels; l++)
        {
            whole[l, l] = diagonal[l];
        }

        whole.RowRange(0, levels).ColumnRange(levels, rest).Add(border);
        whole.RowRange(levels, rest).ColumnRange(0, levels).Add(border.Transpose());
        whole.RowRange(levels, rest).ColumnRange(levels, rest).Add(corner);
        return whole;
    }

    /// <summary>The inverse times some values.</summary>
    public double[] Solve(double[] values, Compute by)
    {
        double[] ofLevels = values[..diagonal.Length],
            rest = values[diagonal.Length..];
        Vectors.AddTo(rest, by.Cross(Means, ofLevels), -1);
        double[] solution = Through(by.Times(InverseOfRest, rest), by);
        Vectors.AddProducts(solution.AsSpan(0, diagonal.Length), Reciprocals, ofLevels);
        return solution;
    }

    /// <summary>
    /// The same for values that are zero on all levels but one. The answer is <see cref="Through"/> of <c>Shared</c>,
    /// plus <c>Own</c> at that level.
    /// </summary>
    public (double Own, double[] Shared) Solve(int level, double value, double[] rest, Compute by) =>
        (
            Reciprocals[level] * value,
            by.Times(InverseOfRest, Vectors.Build(rest.Length, j => rest[j] - (Means[level, j] * value)))
        );

    /// <summary>
    /// (−M γ, γ): a change γ in the other coefficients, and the change in the levels' that keeps their equations.
    /// </summary>
    public double[] Through(double[] change, Compute by) => [.. Vectors.Scaled(by.Times(Means, change), -1), .. change];

    private static double[] Inverted(double[] values)
    {
        double least = Spectrum.Negligible * Vectors.Largest(values);
        return Array.ConvertAll(values, value => Math.Abs(value) > least ? 1 / value : 0);
    }

    /// <summary>As it can be under weights of both signs.</summary>
    private bool IsNegative(double eigenvalue) => eigenvalue < -1e-12 * Rest.Largest;
}
