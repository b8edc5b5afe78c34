using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The consecutive points that have one treatment and one modelled arm, so that each weight has one rule for them.
/// </summary>
/// <param name="First">The first point.</param>
/// <param name="Count">The number of points.</param>
/// <param name="Rules">For each arm's weight and then the target's, the weight as constant + factor × t/q.</param>
internal sealed record Cell(int First, int Count, (double Constant, double Factor)[] Rules)
{
    /// <summary>Whether no weight here depends on the score.</summary>
    public bool IsFixed => Array.TrueForAll(Rules, rule => rule.Factor == 0);
}

/// <summary>
/// Passes over a large sample, a cell and a block at a time. With f = t/q, every weight and its Jacobian are
/// combinations of 1, f and ∂f/∂β within cells, so their sums against the kernel's features are all that a step needs.
/// The last feature is the constant 1.
/// </summary>
internal sealed class CellSums
{
    private readonly IFeatures features;
    private readonly int[] rowOfPoint;
    private readonly Compute compute;
    private readonly Matrix?[] fixedSums;

    public CellSums(ScoreModel model, BalanceForm form, IFeatures features, int[] rowOfPoint, Compute compute)
    {
        (Model, Form, this.features, this.rowOfPoint, this.compute) = (model, form, features, rowOfPoint, compute);
        WeightRule[] rules = form.Target is null ? [.. form.Arms] : [.. form.Arms, form.Target];
        (Sample sample, int[] cellOfRow) = (model.Sample, model.Sample.Kinds.Cell);
        List<Cell> cells = [];
        for (int first = 0; first < sample.Count; first += cells[^1].Count)
        {
            int row = rowOfPoint[first];
            (double, double) Here(WeightRule rule)
            {
                // In a population's own arm t/q is 1.
                (double constant, double factor) = rule(sample.Treatment[row], sample.Modelled[row]);
                return form.Population.OwnArm == sample.Modelled[row] ? (constant + factor, 0) : (constant, factor);
            }

            cells.Add(new Cell(first, cellOfRow.AsSpan().Count(cellOfRow[row]), Array.ConvertAll(rules, Here)));
        }

        Cells = [.. cells];
        fixedSums = new Matrix[Cells.Length];
    }

    public ScoreModel Model { get; }

    public BalanceForm Form { get; }

    public Cell[] Cells { get; }

    /// <summary>
    /// For each cell, the mean of each feature times 1, f and ∂f/∂β. A fixed cell has only the first.
    /// </summary>
    public Matrix[] At(double[] at) =>
        [.. Cells.Select((cell, c) => cell.IsFixed ? fixedSums[c] ??= Project(cell, at) : Project(cell, at))];

    /// <summary>M × sums. The constant is no part of the kernel.</summary>
    public Matrix Mix(Matrix sums, bool halved)
    {
        var mixed = new Matrix(sums.Rows, sums.Columns);
        mixed.RowRange(0, sums.Rows - 1).Add(features.Mix(sums.RowRange(0, sums.Rows - 1), halved, compute));
        return mixed;
    }

    /// <summary>Hands over the rows of each block of a cell, and their features times the coefficients.</summary>
    public void Expand(Cell cell, Matrix coefficients, Action<int[], Matrix> use)
    {
        int last = coefficients.Rows - 1;
        void Use(int first, Matrix block)
        {
            for (int j = 0; j < block.Columns; j++)
            {
                Vectors.Shift(block.Column(j), coefficients[last, j]);
            }

            use(rowOfPoint[first..(first + block.Rows)], block);
        }

        features.Expand(cell.First, cell.Count, coefficients.RowRange(0, last), Use, compute);
    }

    /// <summary>f on a block of rows.</summary>
    public ScoreFunction Inverse(ScoreModel block, double[] at) =>
        ScoreFunction.WeightFor(Form.Population, block.At(at, compute.Serial), compute.Serial);

    /// <summary>A sum over the blocks of the cells that depend on the score, given each block's rows and f.</summary>
    public Matrix SumOverMoving(double[] at, Func<int[], ScoreFunction, Matrix> term)
    {
        var total = new Matrix(Model.Width, Model.Width);
        foreach (Cell cell in Cells.Where(cell => !cell.IsFixed))
        {
            total.Add(compute.SumBlocks(cell.Count, Model.Width, Model.Width, (start, count, sum) =>
                {
                    int[] rows = rowOfPoint.AsSpan(cell.First + start, count).ToArray();
                    using var block = new RowBlock(Model, rows);
                    sum.Add(term(rows, Inverse(block.Model, at)));
                }));
        }

        return total;
    }

    private Matrix Project(Cell cell, double[] at)
    {
        int columns = cell.IsFixed ? 1 : 2 + Model.Width;
        var totals = new Matrix(1 + cell.Count / Blocks.Rows, columns);
        void Fill(int first, Matrix x)
        {
            Write(rowOfPoint[first..(first + x.Rows)], at, x);
            for (int j = 0; j < columns; j++)
            {
                totals[(first - cell.First) / Blocks.Rows, j] = Vectors.Sum(x.Column(j));
            }
        }

        Matrix sums = features.Project(cell.First, cell.Count, columns, Fill, compute);
        var all = new Matrix(sums.Rows + 1, columns);
        all.RowRange(0, sums.Rows).Add(sums);
        for (int j = 0; j < columns; j++)
        {
            all[sums.Rows, j] = Vectors.Sum(totals.Column(j));
        }

        return all;
    }

    /// <summary>Writes mass × (1, f, ∂f/∂β) for some rows, or the first of these alone.</summary>
    private void Write(int[] rows, double[] at, Matrix x)
    {
        Matrix.Over(Model.Sample.Mass).CopyRows(rows, x);
        if (x.Columns == 1)
        {
            return;
        }

        using var block = new RowBlock(Model, rows);
        (ScoreFunction f, Matrix columns) = (Inverse(block.Model, at), block.Model.Columns);
        Vectors.Multiply(x.Column(0), f.Values, x.Column(1));
        for (int index = 0; index < f.Slopes.Length; index++)
        {
            double[] slopes = Vectors.Times(x.Column(0), f.Slopes[index]);
            for (int j = 0; j < columns.Columns; j++)
            {
                Vectors.Multiply(slopes, columns.Column(j), x.Column(2 + index * columns.Columns + j));
            }
        }
    }
}
