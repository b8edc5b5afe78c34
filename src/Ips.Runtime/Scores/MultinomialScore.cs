using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The multinomial logit p_a = e^η_a / Σ e^η, where the control's η is 0 and index j is arm j + 1.</summary>
internal sealed class MultinomialScore : ScoreValues
{
    private readonly int arms;

    /// <summary>Row by row.</summary>
    private readonly double[] probabilities;

    public MultinomialScore(ScoreModel model, Matrix index, Compute compute)
        : base(model, index)
    {
        arms = model.Sample.Arms;
        probabilities = GC.AllocateUninitializedArray<double>(arms * index.Rows);
        compute.Ranges(index.Rows, 8192, Fill);
    }

    public static void Softmax(Matrix index, int row, Span<double> p)
    {
        double largest = p[0] = 0;
        for (int arm = 1; arm < p.Length; arm++)
        {
            p[arm] = index[row, arm - 1];
            largest = Math.Max(largest, p[arm]);
        }

        foreach (ref double value in p)
        {
            value = Math.Exp(Math.Max(value - largest, -690));
        }

        Vectors.Scale(p, 1 / Vectors.Sum(p));
    }

    public override double Probability(int row, int arm) => probabilities[row * arms + arm];

    /// <summary>When the arms of total probability m move, log p_a has the slope 1{a moves} − m.</summary>
    public override void Probabilities(int row, int first, int second, Span<Dual> p)
    {
        ReadOnlySpan<double> values = probabilities.AsSpan(row * arms, arms);
        double moved = values[first + 1] + (second == first ? 0 : values[second + 1]);
        for (int arm = 0; arm < values.Length; arm++)
        {
            double slope = (arm == first + 1 || arm == second + 1 ? 1 : 0) - moved;
            p[arm] = new Dual(values[arm], values[arm] * slope, values[arm] * (slope * slope - moved * (1 - moved)));
        }
    }

    public override double[] LikelihoodSlopes(int index)
    {
        int[] own = Model.Sample.Modelled;
        return Vectors.Build(own.Length, i => (own[i] == index + 1 ? 1 : 0) - Probability(i, index + 1));
    }

    public override double[] Information(int first, int second) =>
        Vectors.Build(Index.Rows, i =>
            Probability(i, first + 1) * ((first == second ? 1 : 0) - Probability(i, second + 1))
        );

    private void Fill(int first, int count)
    {
        int[] own = Model.Sample.Modelled;
        for (int i = first; i < first + count; i++)
        {
            Span<double> p = probabilities.AsSpan(i * arms, arms);
            Softmax(Index, i, p);
            Odds[i] = (Vectors.Sum(p[..own[i]]) + Vectors.Sum(p[(own[i] + 1)..])) / p[own[i]];
        }
    }
}
