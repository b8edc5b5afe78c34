using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The covariate balancing propensity score (Imai and Ratkovic 2014), just identified or with the likelihood's moments too.</summary>
internal static class BalancingScore
{
    public static Solution Fit(Likelihood start, bool targetsTreated, bool overIdentified, Compute compute)
    {
        ScoreModel model = start.Model;
        double[] origin = start.Solution.Coefficients;
        Moment balance = targetsTreated ? Moment.BalanceTreated : Moment.BalanceAll;
        Moment[] moments = overIdentified ? [Moment.LikelihoodScore, balance] : [balance];
        Matrix root = overIdentified
            ? new Spectrum(Covariance(model.At(origin, compute), moments, compute)).Root(-1, 1e-10)
            : Matrix.Build(origin.Length, origin.Length, (i, j) => i == j ? 1 : 0);
        Minimum<MomentConditions> minimum = TrustRegion.Minimise(
            at => new MomentConditions(model.At(at, compute), moments, root, compute),
            origin,
            compute
        );

        // The just-identified form must solve its equations, and a minimum above zero is no solution.
        bool unsolved = !overIdentified && minimum.Ending == Ending.Converged && minimum.Point.Value > 1e-10;
        return new Solution(
            minimum.At,
            unsolved ? Ending.Drifted : minimum.Ending,
            minimum.Steps,
            minimum.Point.Value,
            minimum.Point.Influence
        )
        {
            IsIdentified = new Spectrum(minimum.Point.Curvature()).Rank() == origin.Length,
            SpareMoments = Math.Max(0, root.Columns - origin.Length),
        };
    }

    /// <summary>The moments' covariance given x.</summary>
    private static Matrix Covariance(ScoreValues score, Moment[] moments, Compute compute)
    {
        ScoreModel model = score.Model;
        int width = model.Columns.Columns;
        var covariance = new Matrix(moments.Length * width, moments.Length * width);
        for (int a = 0; a < moments.Length; a++)
        {
            for (int b = 0; b < moments.Length; b++)
            {
                double[] weights = Vectors.Build(model.Sample.Count, i =>
                    model.Settled[i] || model.Sample.Mass[i] == 0
                        ? 0
                        : model.Sample.Mass[i]
                            * score.Probability(i)
                            * score.Complement(i)
                            * moments[a].Factor(score, i)
                            * moments[b].Factor(score, i)
                );
                covariance
                    .RowRange(a * width, width)
                    .ColumnRange(b * width, width)
                    .Add(compute.WeightedGram(model.Columns, weights));
            }
        }

        return covariance;
    }
}
