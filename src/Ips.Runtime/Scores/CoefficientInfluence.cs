using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The influence function l of the whitened coefficients: a row for each row of the sample. It is immutable.
/// </summary>
internal abstract class CoefficientInfluence(int rows, int width)
{
    public static CoefficientInfluence Of(Matrix whole) => new Whole(whole);

    /// <summary>l × gradient.</summary>
    public abstract double[] Times(double[] gradient, Compute compute);

    /// <summary>Σ mass² l l', the coefficients' covariance if rows are independent.</summary>
    public Matrix Covariance(double[] mass, Compute compute) =>
        SumOfRows(mass, width, width, compute, (block, sum) => compute.Loops.AddCross(block, block, sum));

    /// <summary>The influence of one index's coefficient on a column of the design.</summary>
    public virtual InfluenceFunction Of(Basis basis, int index, int column, Compute compute)
    {
        double[] combination = new double[width];
        Vectors
            .Build(basis.Kept.Length, k => basis.Transform[column, k])
            .CopyTo(combination, index * basis.Kept.Length);
        return new InfluenceFunction(Times(combination, compute));
    }

    /// <summary>
    /// The standard errors of one index's coefficients, for each column of the design that the basis keeps.
    /// </summary>
    public virtual double[] StandardErrors(Basis basis, int index, SamplingDesign sampling, Compute compute)
    {
        if (!sampling.AreRowsIndependent)
        {
            return OneByOne(basis, index, sampling, compute);
        }

        int k = basis.Kept.Length;
        var combinations = new Matrix(width, k);
        combinations.RowRange(index * k, k).Add(basis.Transform.TakeRows(basis.Kept).Transpose());

        // An influence function's mean is all but 0, so one pass loses no digits.
        Matrix sums = SumOfRows(sampling.Mass, combinations.Columns, 2, compute, (block, sum) =>
        {
            using var scratch = new Scratchpad(1, block.Rows, combinations.Columns);
            Matrix terms = scratch.Matrices[0].Clear();
            compute.Loops.AddProduct(block, combinations, terms);
            for (int j = 0; j < terms.Columns; j++)
            {
                sum[j, 0] += Vectors.Sum(terms.Column(j));
                sum[j, 1] += Vectors.Dot(terms.Column(j), terms.Column(j));
            }
        });
        return Vectors.Build(sums.Rows, j => sampling.StandardError(sums[j, 0], sums[j, 1]));
    }

    protected double[] OneByOne(Basis basis, int index, SamplingDesign sampling, Compute compute) =>
        Array.ConvertAll(basis.Kept, column => sampling.StandardError(Of(basis, index, column, compute)));

    /// <summary>Writes consecutive rows of l.</summary>
    protected abstract void Fill(int first, Matrix block, Compute compute);

    /// <summary>A sum over the blocks of mass × l.</summary>
    private Matrix SumOfRows(double[] mass, int height, int columns, Compute compute, Action<Matrix, Matrix> add) =>
        compute.SumBlocks(rows, height, columns, (first, count, sum) =>
        {
            using var scratch = new Scratchpad(1, count, width);
            Matrix block = scratch.Matrices[0];
            Fill(first, block, compute.Serial);
            for (int j = 0; j < width; j++)
            {
                Vectors.Multiply(block.Column(j), mass.AsSpan(first, count), block.Column(j));
            }

            add(block, sum);
        });

    private sealed class Whole(Matrix values) : CoefficientInfluence(values.Rows, values.Columns)
    {
        public override double[] Times(double[] gradient, Compute compute) => compute.Times(values, gradient);

        protected override void Fill(int first, Matrix block, Compute compute) =>
            block.Clear().Add(values.RowRange(first, block.Rows));
    }
}

/// <summary>
/// Seven digits of each number, in half the memory. Over the many rows that it is used for, the roundings cancel and
/// leave a standard error nine digits.
/// </summary>
internal sealed class CompactInfluence(float[][] columns) : CoefficientInfluence(columns[0].Length, columns.Length)
{
    public override double[] Times(double[] gradient, Compute compute)
    {
        double[] product = GC.AllocateUninitializedArray<double>(columns[0].Length);
        compute.Ranges(product.Length, Blocks.Rows, (first, count) =>
        {
            using var scratch = new Scratchpad(1, count, columns.Length);
            Fill(first, scratch.Matrices[0], compute);
            Matrix part = Matrix.Over(product).RowRange(first, count).Clear();
            compute.Loops.AddProduct(scratch.Matrices[0], Matrix.Over(gradient), part);
        });
        return product;
    }

    protected override void Fill(int first, Matrix block, Compute compute)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            Vectors.Widen(columns[j].AsSpan(first, block.Rows), block.Column(j));
        }
    }
}

/// <summary>H⁻¹ times each row's likelihood score, which is quick to make again and so is not stored.</summary>
internal sealed class LikelihoodInfluence(ScoreModel model, double[][] slopes, Arrowhead information)
    : CoefficientInfluence(model.Sample.Count, model.Width)
{
    /// <summary>For two arms and a factor of many levels.</summary>
    private readonly LevelInfluence? levels = model is { Basis: LevelBasis basis, Indices: 1 }
        ? new(
            basis,
            information,
            slopes[0],
            RowVariable.Fixed(Vectors.Filled(slopes[0].Length, 1)),
            new Compute(1, default)
        )
        : null;

    public override InfluenceFunction Of(Basis basis, int index, int column, Compute compute) =>
        levels?.Of(column) ?? base.Of(basis, index, column, compute);

    public override double[] StandardErrors(Basis basis, int index, SamplingDesign sampling, Compute compute) =>
        levels is null
            ? base.StandardErrors(basis, index, sampling, compute)
            : OneByOne(basis, index, sampling, compute);

    public override double[] Times(double[] gradient, Compute compute)
    {
        Matrix moves = model.Index(information.Solve(gradient, compute), compute);
        double[] product = Vectors.Times(moves.Column(0), slopes[0]);
        for (int j = 1; j < slopes.Length; j++)
        {
            Vectors.AddProducts(product, moves.Column(j), slopes[j]);
        }

        return product;
    }

    protected override void Fill(int first, Matrix block, Compute compute)
    {
        int k = model.Basis.Kept.Length;
        using var scratch = new Scratchpad(1, block.Rows, block.Columns);
        Matrix scores = scratch.Matrices[0];
        using var rows = new RowBlock(model, Vectors.Indices(block.Rows, first));
        for (int j = 0; j < scores.Columns; j++)
        {
            Vectors.Multiply(
                rows.Model.Columns.Column(j % k),
                slopes[j / k].AsSpan(first, block.Rows),
                scores.Column(j)
            );
        }

        compute.Loops.AddProduct(scores, information.InverseOfRest, block.Clear());
    }
}
