using Ips.Runtime.Expressions;

namespace Ips;

public sealed partial class Model
{
    /// <summary>
    /// Scores for other rows, with the levels, transforms and summaries of the fit, so that no row's score depends on
    /// another row. A row with a missing covariate gets NaN. It changes nothing, and is safe to call from several
    /// threads.
    /// </summary>
    /// <exception cref="ArgumentNullException"><paramref name="rows"/> is null.</exception>
    /// <exception cref="IpsException">
    /// A column is absent, has a type that cannot stand for the one in the fit, or has a level that the fit never saw;
    /// the formula uses <c>first()</c> or <c>row()</c>; or there are more than two arms, and none is named.
    /// </exception>
    public IReadOnlyList<double> Predict(Table rows)
    {
        Plan.RequireScore("score");
        Plan.RequireTwoArms(
            "A score with no arm named",
            $"Name one, as in Predict(rows, {Lang.Syntax.Deparser.QuoteText(Arms[1])})."
        );
        return Predict(rows, 1);
    }

    /// <summary>The same for the probability of one arm: of the instrument, if there is one.</summary>
    /// <exception cref="ArgumentNullException"><paramref name="rows"/> is null.</exception>
    /// <exception cref="IpsException">There is no such arm, or the rows do not suit the fit.</exception>
    public IReadOnlyList<double> Predict(Table rows, string arm) => Predict(rows, Plan.ModelledArm(arm));

    internal double[] Predict(Table rows, int arm, Warn? warn = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        RequireOneCopy("one score for a row");
        return Prediction.Of(
            Plan.Frame.Design.Schema,
            Score.Equation,
            Plan.Frame.Filling?.Apply(rows) ?? rows,
            arm,
            Plan.Frame.Scope.HostFunctions,
            warn
        );
    }
}
