using Ips.Runtime.Design;
using Ips.Runtime.Numerics;

namespace Ips;

public sealed partial class Model
{
    /// <summary>Scores for other rows, with the levels and transforms of the fit. A row with a missing covariate gets NaN.</summary>
    /// <exception cref="IpsException">A column is absent, or has a level that the fit never saw.</exception>
    public IReadOnlyList<double> Predict(Table rows)
    {
        Scope scope = Plan.Frame.Scope with { Table = rows, Warn = (_, _) => { } };
        int[] complete = new MissingRows(Plan.Frame.Plan.Sources, scope).Complete;
        double[] found = Score.Predict(
            Plan.Frame.Plan.Build(scope with { Table = rows.Take(complete) }).Values,
            workspace.Compute
        );
        double[] scores = Vectors.Filled(rows.RowCount, double.NaN);
        for (int i = 0; i < complete.Length; i++)
        {
            scores[complete[i]] = found[i];
        }

        return scores;
    }
}
