using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The covariate balancing propensity score (Imai and Ratkovic 2014), just or over-identified.</summary>
internal static class BalancingScore
{
    public static ScoreSolver Solver(bool overIdentified) =>
        (start, options, _, compute) => Fit(start.Stored(), options, overIdentified, compute);

    private static Solution Fit(Likelihood start, ScoreOptions options, bool overIdentified, Compute compute)
    {
        TwoArmScore Score(double[] at) => (TwoArmScore)start.Model.At(at, compute);

        double[] origin = start.Solution.Coefficients;

        Moment balance = Moment.Balance(options.Target);
        Moment[] moments = overIdentified ? [Moment.LikelihoodScore, balance] : [balance];
        Matrix root = overIdentified
            ? new Spectrum(Covariance(Score(origin), moments, compute)).Root(-1, 1e-10)
            : Matrix.Identity(origin.Length);
        Minimum<MomentConditions> minimum = TrustRegion.Minimise(
            at => new MomentConditions(Score(at), moments, root, compute),
            origin,
            compute
        );

        // The just-identified form must solve its equations, and a minimum above zero is no solution.
        bool unsolved = !overIdentified && minimum.Ending == Ending.Converged && minimum.Point.Value > 1e-10;
        Ending ending = unsolved ? Ending.Drifted : minimum.Ending;
        return new Solution(minimum.At, ending, minimum.Steps, minimum.Point.Value, minimum.Point.Influence)
        {
            IsIdentified = new Spectrum(minimum.Point.Curvature()).Rank() == origin.Length,
            SpareMoments = Math.Max(0, root.Columns - origin.Length),
        };
    }

    /// <summary>The moments' covariance given x.</summary>
    private static Matrix Covariance(TwoArmScore score, Moment[] moments, Compute compute)
    {
        ScoreModel model = score.Model;
        double Product(int a, int b, int i) =>
            score.Probability(i, 0)
            * score.Probability(i, 1)
            * moments[a].Factor(score, i)
            * moments[b].Factor(score, i);

        int width = model.Width;
        var covariance = new Matrix(moments.Length * width, moments.Length * width);
        for (int a = 0; a < moments.Length; a++)
        {
            for (int b = 0; b < moments.Length; b++)
            {
                double[] products = Vectors.Build(model.Sample.Count, i => model.Separated[i] ? 0 : Product(a, b, i));
                covariance
                    .RowRange(a * width, width)
                    .ColumnRange(b * width, width)
                    .Add(model.Hessian((_, _) => products, compute));
            }
        }

        return covariance;
    }
}
