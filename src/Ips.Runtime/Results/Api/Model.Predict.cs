using Ips.Runtime.Design;
using Ips.Runtime.Numerics;

namespace Ips;

public sealed partial class Model
{
    /// <summary>
    /// Scores for other rows, with the levels, transforms and summaries of the fit, so that no row's score depends on
    /// another row. A row with a missing covariate gets NaN. It changes nothing, and is safe to call from several threads.
    /// </summary>
    /// <exception cref="ArgumentNullException"><paramref name="rows"/> is null.</exception>
    /// <exception cref="IpsException">
    /// A column is absent, has a type that cannot stand for the one in the fit, or has a level that the fit never saw;
    /// or the formula uses <c>first()</c> or <c>row()</c>.
    /// </exception>
    public IReadOnlyList<double> Predict(Table rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        (DesignMatrix design, int[] complete) = Plan.Frame.Design.Schema.Build(rows, Plan.Frame.Scope.HostFunctions);
        double[] found = Score.Predict(design.Values, workspace.Compute);
        double[] scores = Vectors.Filled(rows.RowCount, double.NaN);
        for (int i = 0; i < complete.Length; i++)
        {
            scores[complete[i]] = found[i];
        }

        return scores;
    }
}
