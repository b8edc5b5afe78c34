using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The logit or probit. Each row is taken from the side of its own arm, so nothing subtracts p from 1.
/// </summary>
internal sealed class TwoArmScore : ScoreValues
{
    private readonly int[] arms;

    public TwoArmScore(ScoreModel model, Matrix index, Compute compute)
        : base(model, index)
    {
        arms = model.Sample.Modelled;
        Score = new double[arms.Length];
        ScoreSlope = new double[arms.Length];
        compute.Ranges(arms.Length, 8192, Fill);
    }

    /// <summary>The likelihood score ∂ log q/∂η: T − p for the logit.</summary>
    public double[] Score { get; }

    public double[] ScoreSlope { get; }

    public double ScoreCurve(int row) =>
        Model.Separated[row] ? 0 : Sign(row) * Model.Link.Evaluate(Sign(row) * Index[row, 0]).Third;

    /// <summary>∂p/∂η.</summary>
    public double Density(int row) => Math.Abs(Score[row]) / (1 + Odds[row]);

    /// <summary>1 in arm 1, and −1 in the control arm.</summary>
    public double Sign(int row) => 2 * arms[row] - 1;

    public override double Probability(int row, int arm) => Model.Link.Probability((2 * arm - 1) * Index[row, 0]);

    public override void Probabilities(int row, int first, int second, Span<Dual> p)
    {
        double own = 1 / (1 + Odds[row]);
        double slope = own * Score[row];
        double curve = own * (Score[row] * Score[row] + ScoreSlope[row]);
        p[arms[row]] = new Dual(own, slope, curve);
        p[1 - arms[row]] = new Dual(Odds[row] * own, -slope, -curve);
    }

    /// <summary>The odds settle all but the rows near the margin, with no exponential.</summary>
    public override bool IsWithin(int row, double margin) =>
        (Math.Min(Odds[row], 1) > 1.01 * margin * (1 + Odds[row])) || base.IsWithin(row, margin);

    public override double[] LikelihoodSlopes(int index) => Score;

    public override double[] Information(int first, int second) => Vectors.Scaled(ScoreSlope, -1);

    private void Fill(int first, int count)
    {
        Span<double> index = Index.Column(0);
        for (int i = first; i < first + count; i++)
        {
            if (Model.Separated[i])
            {
                index[i] = Sign(i) * double.PositiveInfinity;
                continue;
            }

            (Odds[i], double slope, ScoreSlope[i], _) = Model.Link.Evaluate(Sign(i) * index[i]);
            Score[i] = Sign(i) * slope;
        }
    }
}
