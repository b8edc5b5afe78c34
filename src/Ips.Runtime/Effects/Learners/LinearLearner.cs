using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Runtime.Effects.Learners;

/// <summary>The model of <c>learner=linear</c>, cross-fitted, as the yardstick for another learner's R².</summary>
internal static class LinearLearner
{
    public static double[] Predict(FoldedRows rows, Compute compute)
    {
        Matrix terms = rows.Terms.Design.Whole;
        var design = Matrix.Build(rows.Count, terms.Columns + 1, (i, j) => j == 0 ? 1 : terms[i, j - 1]);
        double[] means = new double[rows.Count];
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            compute.Report("linear R²", (double)fold / Folds.Count);
            double[] fitted = Fit(design, rows, fold, compute);
            Array.ForEach(rows.Members(fold), row => means[row] = fitted[row]);
        }

        return means;
    }

    /// <summary>
    /// A yardstick must not stop the effect. So columns that are aliased on the training rows are left out, and least
    /// squares stands in for a model with separation. NaN means that even this failed.
    /// </summary>
    private static double[] Fit(Matrix design, FoldedRows rows, int fold, Compute compute)
    {
        double[] weights = Vectors.Build(rows.Count, row => rows.Fold[row] == fold ? 0 : rows.Weights[row]);
        Vectors.Scale(weights, 1 / Vectors.Sum(weights));
        Regressors terms = new Regressors(design, ["intercept", .. rows.Terms.Names]).WithoutAliased(weights, compute);
        double[]? Means(Family family)
        {
            try
            {
                return new Glm(terms, rows.Outcome, weights, family, "the linear model", compute).Means;
            }
            catch (IpsException)
            {
                return null;
            }
        }

        return Means(rows.Family) ?? Means(Family.Gaussian) ?? Vectors.Filled(rows.Count, double.NaN);
    }
}
