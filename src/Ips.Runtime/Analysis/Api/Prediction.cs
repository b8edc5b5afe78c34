using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips;

/// <summary>
/// Scores new rows from a frozen schema and an equation alone, so a fitted and a stored model cannot differ.
/// </summary>
internal static class Prediction
{
    /// <summary>One arm's probability, or NaN for a row with a missing covariate.</summary>
    public static double[] Of(
        DesignSchema schema,
        ScoreEquation equation,
        Table rows,
        int arm,
        IReadOnlyDictionary<string, Func<double[], double>> functions,
        Warn? warn = null
    )
    {
        ArgumentNullException.ThrowIfNull(rows);
        (DesignMatrix design, int[] complete) = schema.Build(rows, functions, warn);
        double[] found = equation.Probabilities(design.Values, arm, new Compute(1, default));
        return Vectors.Spread(found, complete, rows.RowCount, double.NaN);
    }
}
