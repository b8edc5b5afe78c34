using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The score as a function of whitened coefficients. Each arm but the control has an index η = x'β, and the
/// coefficients are those β one after another.
/// </summary>
/// <param name="Sample">The rows.</param>
/// <param name="Link">The link, for two arms. More arms take the multinomial logit.</param>
/// <param name="Basis">The whitened design. Separated rows are zero in it.</param>
/// <param name="Separated">Rows whose arm some columns predict perfectly. Their score is exactly 0 or 1.</param>
internal sealed record ScoreModel(Sample Sample, Link Link, Basis Basis, bool[] Separated)
{
    /// <summary>Past this many rows, what is made for them all would not stay in cache.</summary>
    private const int SummedAtOnce = 10_000;

    /// <summary>The most columns whose products are worth storing.</summary>
    private const int FewColumns = 12;

    public Matrix Columns => Basis.Columns;

    public int Indices => Sample.Arms - 1;

    /// <summary>The number of coefficients.</summary>
    public int Width => Basis.Kept.Length * Indices;

    public ScoreValues At(double[] coefficients, Compute compute)
    {
        Matrix index = Index(coefficients, compute);
        return Indices == 1 ? new TwoArmScore(this, index, compute) : new MultinomialScore(this, index, compute);
    }

    /// <summary>η on every row.</summary>
    public Matrix Index(double[] coefficients, Compute compute) =>
        Basis.Times(ByIndex(coefficients), 0, Sample.Count, compute);

    /// <summary>Adds up a matrix over the rows: over blocks of them if they are many, and otherwise at once.</summary>
    public Matrix Sum(int rows, int columns, Func<ScoreModel, Compute, Matrix> term, Compute compute) =>
        Sample.Count <= SummedAtOnce || Basis is LevelBasis
            ? term(this, compute)
            : compute.SumBlocks(Sample.Count, rows, columns, (first, count, sum) =>
            {
                using var block = new RowBlock(this, Vectors.Indices(count, first));
                sum.Add(term(block.Model, compute.Serial));
            });

    /// <summary>The coefficients with a column for each index.</summary>
    public Matrix ByIndex(double[] coefficients) => Matrix.Over(coefficients, Basis.Kept.Length, Indices);

    /// <summary>The same as coefficients of the design's own columns.</summary>
    public Matrix OnDesign(double[] coefficients, Compute compute) => Basis.OnDesign(ByIndex(coefficients), compute);

    /// <summary>The gradient of E[f], given ∂f/∂η on each row for each index.</summary>
    public double[] Gradient(Func<int, double[]> slopes, Compute compute) => Gradient(null, slopes, compute);

    /// <summary>The same for an f that is zero but on some rows, on which the slopes are given.</summary>
    public double[] Gradient(int[]? rows, Func<int, double[]> slopes, Compute compute)
    {
        double[] mass = Vectors.On(Sample.Mass, rows);
        return
        [
            .. Enumerable.Range(0, Indices).SelectMany(j => Basis.Cross(rows, Vectors.Times(mass, slopes(j)), compute)),
        ];
    }

    /// <summary>The second derivative of E[f], given ∂²f/∂η∂η on each row for each pair of indices.</summary>
    public Matrix Hessian(Func<int, int, double[]> curves, Compute compute)
    {
        int k = Basis.Kept.Length;
        var hessian = new Matrix(Width, Width);
        Func<int, Matrix[]> blocksOfRow =
            Indices > 2 && k <= FewColumns
                ? BlocksFromProducts(curves, compute)
                : j =>
                    [
                        .. Enumerable
                            .Range(0, j + 1)
                            .Select(l => Basis.Gram(Vectors.Times(Sample.Mass, curves(j, l)), compute).Whole()),
                    ];
        for (int j = 0; j < Indices; j++)
        {
            foreach ((int l, Matrix block) in blocksOfRow(j).Index())
            {
                hessian.RowRange(j * k, k).ColumnRange(l * k, k).Add(block);
                if (l < j)
                {
                    hessian.RowRange(l * k, k).ColumnRange(j * k, k).Add(block);
                }
            }
        }

        return hessian;
    }

    /// <summary>
    /// E[curve x x'] for an index and each one up to it. Many arms share the products of every two columns.
    /// </summary>
    private Func<int, Matrix[]> BlocksFromProducts(Func<int, int, double[]> curves, Compute compute)
    {
        int k = Columns.Columns;
        static int Place(int a, int b) => a >= b ? (a * (a + 1) / 2) + b : Place(b, a);
        Matrix products = Matrix.Uninitialized(Sample.Count, Place(k, 0)),
            ofRow = Matrix.Uninitialized(Sample.Count, Indices);
        for (int a = 0; a < k; a++)
        {
            double[] weighted = Vectors.Times(Sample.Mass, Columns.Column(a));
            for (int b = 0; b <= a; b++)
            {
                Vectors.Multiply(weighted, Columns.Column(b), products.Column(Place(a, b)));
            }
        }

        return j =>
        {
            for (int l = 0; l <= j; l++)
            {
                curves(j, l).CopyTo(ofRow.Column(l));
            }

            Matrix means = compute.Cross(products, ofRow.ColumnRange(0, j + 1));
            return [.. Enumerable.Range(0, j + 1).Select(l => Matrix.Build(k, k, (a, b) => means[Place(a, b), l]))];
        };
    }
}
