using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The multinomial logit p_a = e^η_a / Σ e^η, where the control's η is 0 and index j is arm j + 1.
/// </summary>
internal sealed class MultinomialScore : ScoreValues
{
    /// <summary>Of an exponent, so that no probability is 0.</summary>
    private const double Least = -690;

    /// <summary>A column for each arm.</summary>
    private readonly Matrix probabilities;

    public MultinomialScore(ScoreModel model, Matrix index, Compute compute)
        : base(model, index)
    {
        probabilities = Softmax(index, compute);
        int[] own = model.Sample.Modelled;
        for (int arm = 0; arm < probabilities.Columns; arm++)
        {
            Span<double> p = probabilities.Column(arm);
            for (int i = 0; i < p.Length; i++)
            {
                Odds[i] += own[i] == arm ? 0 : p[i];
            }
        }

        for (int i = 0; i < own.Length; i++)
        {
            Odds[i] /= probabilities[i, own[i]];
        }
    }

    /// <summary>Each arm's probability, in a column.</summary>
    public static Matrix Softmax(Matrix index, Compute compute)
    {
        var all = new Matrix(index.Rows, index.Columns + 1);
        compute.Ranges(index.Rows, Blocks.Rows, (first, count) =>
        {
            Matrix p = all.RowRange(first, count);
            p.ColumnRange(1, index.Columns).Add(index.RowRange(first, count));
            (double[] largest, double[] total) = (new double[count], new double[count]);
            for (int arm = 1; arm < p.Columns; arm++)
            {
                Span<double> eta = p.Column(arm);
                for (int i = 0; i < eta.Length; i++)
                {
                    largest[i] = double.MaxNative(largest[i], eta[i]);
                }
            }

            for (int arm = 0; arm < p.Columns; arm++)
            {
                Span<double> eta = p.Column(arm);
                for (int i = 0; i < eta.Length; i++)
                {
                    eta[i] = double.MaxNative(eta[i] - largest[i], Least);
                }

                compute.Loops.Exp(eta);
                Vectors.AddTo(total, eta, 1);
            }

            double[] reciprocals = Array.ConvertAll(total, sum => 1 / sum);
            for (int arm = 0; arm < p.Columns; arm++)
            {
                Vectors.Multiply(p.Column(arm), reciprocals, p.Column(arm));
            }
        });
        return all;
    }

    public override double Probability(int row, int arm) => probabilities[row, arm];

    /// <summary>When the arms of total probability m move, log p_a has the slope 1{a moves} − m.</summary>
    public override void Probabilities(int row, int first, int second, Span<Dual> p)
    {
        double moved = Probability(row, first + 1) + (second == first ? 0 : Probability(row, second + 1));
        for (int arm = 0; arm < p.Length; arm++)
        {
            double value = Probability(row, arm),
                slope = (arm == first + 1 || arm == second + 1 ? 1 : 0) - moved;
            p[arm] = new Dual(value, value * slope, value * (slope * slope - moved * (1 - moved)));
        }
    }

    public override double[] LikelihoodSlopes(int index)
    {
        int[] own = Model.Sample.Modelled;
        double[] slopes = Vectors.Scaled(probabilities.Column(index + 1), -1);
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] += own[i] == index + 1 ? 1 : 0;
        }

        return slopes;
    }

    /// <summary>p_j (1{j = l} − p_l).</summary>
    public override double[] Information(int first, int second)
    {
        double[] information = Vectors.Scaled(probabilities.Column(second + 1), -1);
        if (first == second)
        {
            Vectors.Shift(information, 1);
        }

        Vectors.Multiply(information, probabilities.Column(first + 1), information);
        return information;
    }
}
