using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>
/// P(level k) ∝ exp(x'β_k), with β_0 = 0, on an intercept and standardised predictors. It minimises
/// −Σ w log P(observed level) + Σ λ β² / 2, which has one finite minimum despite aliasing and separation.
/// </summary>
internal sealed class MultinomialLogit(int width, int levels, Compute compute)
{
    /// <summary>λ: a normal prior with a deviation of about 3 log odds for each deviation of a predictor.</summary>
    private const double SlopeRidge = 0.1;

    /// <summary>Lighter, so as not to inflate a rare level. It is for a level that a sample lacks.</summary>
    private const double InterceptRidge = 0.001;

    /// <summary>The squared length, in standard errors, of a Newton step that is short enough to be the last.</summary>
    private const double LastStep = 0.01;

    private const int MostSteps = 100;
    private const int MostHalvings = 40;

    /// <summary>β_1, then β_2, and so on.</summary>
    public double[] Coefficients { get; private set; } = new double[width * (levels - 1)];

    /// <summary>Newton's method, from the coefficients of the last fit.</summary>
    public void Fit(Matrix x, int[] codes, double[] weights)
    {
        Point current = Evaluate(x, codes, weights, Coefficients);
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            double[] score = Score(x, codes, weights, current);
            double[] step = Cholesky.Of(Information(x, weights, current.Chances), [], compute).Solve(score);
            if (Descend(x, codes, weights, current, step) is not { } next)
            {
                break;
            }

            current = next;
            if (Vectors.Dot(score, step) < LastStep)
            {
                break;
            }
        }

        Coefficients = current.Beta;
    }

    /// <summary>A level for each row.</summary>
    public int[] Draw(Matrix x, RandomStream random)
    {
        Matrix chances = Chances(x, Coefficients);
        int[] drawn = new int[x.Rows];
        for (int row = 0; row < drawn.Length; row++)
        {
            double left = random.Uniform() - chances[row, 0];
            while (left > 0 && drawn[row] < levels - 1)
            {
                left -= chances[row, ++drawn[row]];
            }
        }

        return drawn;
    }

    private double Ridge(int coefficient) => coefficient % width == 0 ? InterceptRidge : SlopeRidge;

    /// <summary>Halves the step until the loss falls. Null if it never does, which is at the minimum.</summary>
    private Point? Descend(Matrix x, int[] codes, double[] weights, Point from, double[] step)
    {
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            double[] beta = [.. from.Beta];
            Vectors.AddTo(beta, step, Math.ScaleB(1, -halvings));
            Point trial = Evaluate(x, codes, weights, beta);
            if (trial.Loss < from.Loss)
            {
                return trial;
            }
        }

        return null;
    }

    private Point Evaluate(Matrix x, int[] codes, double[] weights, double[] beta)
    {
        Matrix chances = Chances(x, beta);
        double loss = 0;
        for (int row = 0; row < codes.Length; row++)
        {
            loss -= weights[row] * Math.Log(Math.Max(chances[row, codes[row]], double.Epsilon));
        }

        for (int i = 0; i < beta.Length; i++)
        {
            loss += Ridge(i) * beta[i] * beta[i] / 2;
        }

        return new Point(beta, chances, loss);
    }

    /// <summary>Each row's probability of each level.</summary>
    private Matrix Chances(Matrix x, double[] beta)
    {
        var chances = new Matrix(x.Rows, levels);
        compute.Loops.AddProduct(x, Matrix.Over(beta, width, levels - 1), chances.ColumnRange(1, levels - 1));
        for (int row = 0; row < x.Rows; row++)
        {
            // Taking out the largest log odds keeps the exponentials from overflowing.
            double largest = 0;
            for (int k = 1; k < levels; k++)
            {
                largest = Math.Max(largest, chances[row, k]);
            }

            double total = 0;
            for (int k = 0; k < levels; k++)
            {
                chances[row, k] = Math.Exp(chances[row, k] - largest);
                total += chances[row, k];
            }

            for (int k = 0; k < levels; k++)
            {
                chances[row, k] /= total;
            }
        }

        return chances;
    }

    /// <summary>For level k, Σ w (1[level is k] − p_k) x − λ β_k.</summary>
    private double[] Score(Matrix x, int[] codes, double[] weights, Point at)
    {
        double[] score = Vectors.Build(at.Beta.Length, i => -Ridge(i) * at.Beta[i]);
        for (int k = 1; k < levels; k++)
        {
            double[] residuals = Vectors.Build(x.Rows, i => weights[i] * ((codes[i] == k ? 1 : 0) - at.Chances[i, k]));
            Vectors.AddTo(score.AsSpan((k - 1) * width, width), compute.Cross(x, residuals), 1);
        }

        return score;
    }

    /// <summary>For levels k ≥ l, the block Σ w p_k (1[k = l] − p_l) x x', with λ on the diagonal.</summary>
    private Matrix Information(Matrix x, double[] weights, Matrix p)
    {
        var information = new Matrix(Coefficients.Length, Coefficients.Length);
        double[] curvature = new double[x.Rows];
        for (int k = 1; k < levels; k++)
        {
            for (int l = 1; l <= k; l++)
            {
                for (int i = 0; i < curvature.Length; i++)
                {
                    curvature[i] = weights[i] * p[i, k] * ((k == l ? 1 : 0) - p[i, l]);
                }

                Matrix block = information.RowRange((k - 1) * width, width).ColumnRange((l - 1) * width, width);
                block.Add(compute.WeightedGram(x, curvature));
            }
        }

        for (int i = 0; i < information.Rows; i++)
        {
            information[i, i] += Ridge(i);
        }

        return information;
    }

    private sealed record Point(double[] Beta, Matrix Chances, double Loss);
}
