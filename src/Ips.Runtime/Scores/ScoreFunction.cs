using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A row's number, from each arm's probability and the row's own arm.</summary>
internal delegate Dual RowFormula(ReadOnlySpan<Dual> p, int arm);

/// <summary>
/// A function f of the score on every row, such as a weight, with its derivatives in the indices.
/// </summary>
internal abstract class ScoreFunction(ScoreValues score)
{
    public ScoreValues Score => score;

    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(score.Index.Rows);

    /// <summary>∂f/∂η, for each index.</summary>
    public double[][] Slopes { get; } = new double[score.Model.Indices][];

    public static ScoreFunction Of(ScoreValues score, RowFormula formula, Compute compute) =>
        new ByDuals(score, formula, compute);

    /// <summary>t/q, where q is the probability of the row's own arm.</summary>
    public static ScoreFunction WeightFor(Population population, ScoreValues score, Compute compute) =>
        population == Population.Everyone ? new Inverse(score) : Of(score, population.Weight, compute);

    /// <summary>∂²f/∂η∂η.</summary>
    public abstract double[] Curves(int first, int second);

    /// <summary>
    /// f = 1/q, which needs no pass over the arms for each index. With s = ∂ log q/∂η and the information I, its slope
    /// is −f s and its curve f (s s + I).
    /// </summary>
    private sealed class Inverse : ScoreFunction
    {
        public Inverse(ScoreValues score)
            : base(score)
        {
            score.Odds.CopyTo(Values, 0);
            Vectors.Shift(Values, 1);
            for (int j = 0; j < Slopes.Length; j++)
            {
                Slopes[j] = Vectors.Times(Values, score.LikelihoodSlopes(j));
                Vectors.Scale(Slopes[j], -1);
            }
        }

        private double[][] MinusS =>
            field ??= [.. Slopes.Select((_, j) => Vectors.Scaled(Score.LikelihoodSlopes(j), -1))];

        public override double[] Curves(int first, int second)
        {
            double[] curves = Score.Information(first, second);
            Vectors.Multiply(curves, Values, curves);
            Vectors.AddProducts(curves, Slopes[first], MinusS[second]);
            return curves;
        }
    }

    private sealed class ByDuals : ScoreFunction
    {
        private readonly RowFormula formula;
        private readonly Compute compute;
        private readonly double[]?[] ownCurves;

        public ByDuals(ScoreValues score, RowFormula formula, Compute compute)
            : base(score)
        {
            (this.formula, this.compute, ownCurves) = (formula, compute, new double[Slopes.Length][]);
            for (int j = 0; j < Slopes.Length; j++)
            {
                Evaluate(j, j, Slopes[j] = NewColumn(), curves: null);
            }
        }

        /// <summary>Moving two indices together has the curve f_jj + 2 f_jl + f_ll.</summary>
        public override double[] Curves(int first, int second)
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

        private double[] NewColumn() => GC.AllocateUninitializedArray<double>(Values.Length);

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
}
