using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>How the terms of <c>adjust=</c> predict an outcome: by default, a generalised linear model.</summary>
internal record OutcomeModel(Regressors Terms, Family Family)
{
    /// <summary>As in "adjusted by a linear model".</summary>
    public virtual string Description => $"a {Family.Model} model";

    public virtual OutcomeModel Take(int[] rows) => this with { Terms = Terms.Take(rows) };

    /// <summary>Without the terms that are aliased on one arm's rows, such as a category that the arm lacks.</summary>
    public virtual OutcomeModel Within(Func<int, bool> isUsed, Sample sample, Compute compute) =>
        this with
        {
            Terms = Terms.WithoutAliased(Weights(isUsed, sample), compute),
        };

    /// <summary>μ on every row, fitted on one arm's rows with their sampling weights.</summary>
    public virtual RowVariable Predict(
        double[] outcome,
        Func<int, bool> isUsed,
        string arm,
        Sample sample,
        Compute compute
    )
    {
        string name = $"the outcome model of adjust= in the {arm} arm";
        var fit = new Glm(Terms, outcome, Weights(isUsed, sample), Family, name, compute);
        if (!Array.TrueForAll(fit.Means, mean => Math.Abs(mean) < 1e100))
        {
            throw new IpsException(
                $"For rows far outside that arm, {name} overflows. Use fewer terms, or family=gaussian."
            );
        }

        return fit.Prediction(sample.Mass);
    }

    private static double[] Weights(Func<int, bool> isUsed, Sample sample) =>
        Vectors.Build(sample.Count, row => isUsed(row) ? sample.Mass[row] : 0);
}
