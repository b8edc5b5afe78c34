using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// Asks that the products A_j B_k have the means of independence, where A A' is the exp kernel of the dose and B B' =
/// K.
/// </summary>
internal sealed class DoseKernel(KernelFamily covariates, double[] dose, double[] mass) : IKernelConditions
{
    /// <summary>The columns of A in a large sample. The fifth direction is about 2e-6 of the first.</summary>
    private const int DoseDirections = 4;

    /// <summary>More pivots than the kernel of one column ever has.</summary>
    private const int DosePivots = 16;

    private readonly KernelFamily ofDose = new(
        new ExpWeight(),
        Matrix.Over(dose),
        mass,
        standardize: true,
        new RowKinds(new int[dose.Length], new int[dose.Length])
    );

    private Matrix? leading;

    public int Points => dose.Length;

    public int ColumnsPerRank => DoseDirections;

    /// <summary>
    /// The products would be several times as many as the rows, and only their inner products matter. Those are
    /// F_i·F_j = G_ij K_ij and T_i·F_j = G_ij k_j + g_j K_ij − g_j k_j, where G = A A', and g and k are the means of G
    /// and K.
    /// </summary>
    public IReadOnlyList<LooseConditions> Exact(IReadOnlyList<Arm> arms, Compute compute)
    {
        int n = dose.Length;
        (Matrix allG, Matrix allK) = (ofDose.BetweenPoints(compute), covariates.BetweenPoints(compute));
        Matrix inner = Matrix.Uninitialized(2 * n, n);
        compute.For(n, j =>
        {
            double[] g = ColumnOnRows(allG, ofDose.PointOfRow, j),
                k = ColumnOnRows(allK, covariates.PointOfRow, j);
            (double meanOfG, double meanOfK) = (Vectors.Dot(g, mass), Vectors.Dot(k, mass));
            Span<double> column = inner.Column(j);
            for (int i = 0; i < n; i++)
            {
                column[i] = g[i] * k[i];
                column[n + i] = (g[i] * meanOfK) + (meanOfG * k[i]) - (meanOfG * meanOfK);
            }
        });

        // The order settles ties between pivots, so it is that of the rows' values.
        int[] order = RowOrder.Lexicographic(Matrix.Over(dose), Matrix.Over(covariates.PointOfRow)).Order;
        Matrix factor = ExactFactor.Of(inner, order, compute),
            t = factor.RowRange(n, n);
        return [new LooseConditions(new Stored(factor.RowRange(0, n), t, compute.Cross(t, mass)))];
    }

    public (LooseConditions Conditions, bool IsComplete) Thin(int rank, Compute compute)
    {
        Matrix a = leading ??= LeadingDirections(compute);
        KernelFactor b = covariates.Factor(rank, compute);
        Matrix? metric = b.Metric is null ? null : BlockDiagonal(b.Metric, a.Columns);
        return (new LooseConditions(DoseProducts.Of(a, b.Columns, mass, compute), metric), b.IsComplete);
    }

    private static double[] ColumnOnRows(Matrix kernel, int[] pointOfRow, int row) =>
        Vectors.Take(kernel.Column(pointOfRow[row]).ToArray(), pointOfRow);

    private static Matrix BlockDiagonal(Matrix block, int copies)
    {
        int size = block.Rows;
        var whole = new Matrix(copies * size, copies * size);
        for (int copy = 0; copy < copies; copy++)
        {
            whole.RowRange(copy * size, size).ColumnRange(copy * size, size).Add(block);
        }

        return whole;
    }

    /// <summary>The principal components of a factor of the dose's kernel.</summary>
    private Matrix LeadingDirections(Compute compute)
    {
        KernelFactor factor = ofDose.Factor(DosePivots, compute);
        Matrix columns = Matrix.Uninitialized(dose.Length, factor.Columns.Count);
        factor.Columns.Fill(Vectors.Indices(dose.Length), columns, compute.Loops);
        Matrix whole = compute.Times(columns, new Spectrum(factor.Metric!).Root(-1));
        Matrix axes = new Spectrum(compute.WeightedGram(whole, mass)).Axes;
        int count = Math.Min(DoseDirections, axes.Columns);
        return compute.Times(whole, axes.ColumnRange(axes.Columns - count, count));
    }

    private sealed class Stored(Matrix f, Matrix t, double[] target) : Conditions(BlockColumns.Of(f), target)
    {
        public override double[] Shares(double[] gamma, Compute compute) => compute.Times(t, gamma);
    }
}
