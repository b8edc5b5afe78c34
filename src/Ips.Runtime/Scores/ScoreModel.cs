using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The score as a function of whitened coefficients.</summary>
/// <param name="Sample">The rows.</param>
/// <param name="Link">The link.</param>
/// <param name="Basis">The whitened design. Settled rows are zero in it.</param>
/// <param name="Settled">Rows whose arm some columns predict perfectly. Their score is exactly 0 or 1, whatever the coefficients.</param>
internal sealed record ScoreModel(Sample Sample, Link Link, Basis Basis, bool[] Settled)
{
    public Matrix Columns => Basis.Columns;

    public ScoreValues At(double[] coefficients, Compute compute) =>
        new(this, compute.Times(Columns, coefficients), compute);
}

/// <summary>
/// The link on each row, from the side of the row's own arm. If q is the probability of the arm that was observed, every weight is linear in
/// the odds (1 − q)/q, and the likelihood score is ∂ log q/∂η.
/// </summary>
internal sealed class ScoreValues
{
    public ScoreValues(ScoreModel model, double[] index, Compute compute)
    {
        (Model, Index) = (model, index);
        bool[] modelled = model.Sample.Modelled;
        double[] mass = model.Sample.Mass;
        (Odds, Score, ScoreSlope) = (new double[index.Length], new double[index.Length], new double[index.Length]);
        compute.Ranges(index.Length, 8192, (first, count) =>
        {
            for (int i = first; i < first + count; i++)
            {
                double sign = modelled[i] ? 1 : -1;
                if (model.Settled[i])
                {
                    index[i] = sign * double.PositiveInfinity;
                    continue;
                }

                // A row with no weight can lie anywhere, and its odds could overflow.
                (Odds[i], double slope, ScoreSlope[i], _) =
                    mass[i] > 0 ? model.Link.Evaluate(sign * index[i]) : default;
                Score[i] = sign * slope;
            }
        });
    }

    public ScoreModel Model { get; }

    /// <summary>η = x'β.</summary>
    public double[] Index { get; }

    public double[] Odds { get; }

    /// <summary>The likelihood score: T − p for the logit.</summary>
    public double[] Score { get; }

    public double[] ScoreSlope { get; }

    public double ScoreCurve(int i) =>
        Model.Settled[i] ? 0
        : Model.Sample.Modelled[i] ? Model.Link.Evaluate(Index[i]).Third
        : -Model.Link.Evaluate(-Index[i]).Third;

    public double OddsSlope(int i) => -(1 + Odds[i]) * Score[i];

    public double OddsCurve(int i) => (1 + Odds[i]) * ((Score[i] * Score[i]) - ScoreSlope[i]);

    /// <summary>p, the probability of treatment, or of assignment when there is an instrument.</summary>
    public double Probability(int i) => Model.Link.Probability(Index[i]);

    /// <summary>1 − p.</summary>
    public double Complement(int i) => Model.Link.Probability(-Index[i]);

    /// <summary>Whether p is in [margin, 1 − margin].</summary>
    public bool IsWithin(int i, double margin) => Model.Link.Probability(-Math.Abs(Index[i])) >= margin;

    /// <summary>∂p/∂η.</summary>
    public double Density(int i) => Math.Abs(Score[i]) / (1 + Odds[i]);
}
