using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A row's number, from each arm's probability and the row's own arm.</summary>
internal delegate Dual RowFormula(ReadOnlySpan<Dual> p, int arm);

/// <summary>A function of the score on every row, such as a weight, with its derivatives in the indices.</summary>
internal sealed class ScoreFunction
{
    private readonly RowFormula formula;
    private readonly Compute compute;
    private readonly double[]?[] ownCurves;

    public ScoreFunction(ScoreValues score, RowFormula formula, Compute compute)
    {
        (Score, this.formula, this.compute) = (score, formula, compute);
        ownCurves = new double[score.Model.Indices][];
        Values = NewColumn();
        Slopes = [.. Enumerable.Range(0, score.Model.Indices).Select(_ => NewColumn())];
        for (int j = 0; j < Slopes.Length; j++)
        {
            Evaluate(j, j, Slopes[j], curves: null);
        }
    }

    public ScoreValues Score { get; }

    public double[] Values { get; }

    /// <summary>∂f/∂η, for each index.</summary>
    public double[][] Slopes { get; }

    /// <summary>∂²f/∂η∂η. Moving two indices together has the curve f_jj + 2 f_jl + f_ll.</summary>
    public double[] Curves(int first, int second)
    {
        if (first == second && ownCurves[first] is { } known)
        {
            return known;
        }

        double[] together = NewColumn();
        Evaluate(first, second, slopes: null, together);
        if (first == second)
        {
            return ownCurves[first] = together;
        }

        Vectors.AddTo(together, Curves(first, first), -1);
        Vectors.AddTo(together, Curves(second, second), -1);
        Vectors.Scale(together, 0.5);
        return together;
    }

    private double[] NewColumn() => GC.AllocateUninitializedArray<double>(Score.Index.Rows);

    private void Evaluate(int first, int second, double[]? slopes, double[]? curves)
    {
        int[] arms = Score.Model.Sample.Modelled;
        compute.Ranges(arms.Length, 8192, (start, count) =>
        {
            Span<Dual> p = new Dual[Score.Model.Sample.Arms];
            for (int i = start; i < start + count; i++)
            {
                Score.Probabilities(i, first, second, p);
                Dual f = formula(p, arms[i]);
                Values[i] = f.Value;
                slopes?[i] = f.Slope;
                curves?[i] = f.Curve;
            }
        });
    }
}
