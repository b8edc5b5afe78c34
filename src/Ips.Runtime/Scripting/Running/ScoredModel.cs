using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scripting.Running;

/// <summary>
/// A script's model, as expressions see it. In a check there is no <paramref name="fitted"/> model: the errors and the
/// missing rows are then the real ones, and the numbers only stand in, so that later statements can be checked.
/// </summary>
internal sealed class ScoredModel(ModelPlan plan, Model? fitted) : IScoredModel
{
    public double[] Scores(Table rows, string? arm, Warn warn)
    {
        plan.RequireScore("score");
        IReadOnlyList<string> arms = (plan.Frame.Instrument ?? plan.Frame.Treatment).Labels;
        if (arm is null)
        {
            plan.RequireTwoArms(
                "A score with no arm named",
                $"Name one, as in score({plan.Name}, {Deparser.QuoteText(arms[1])})."
            );
        }

        int index = plan.ModelledArm(arm ?? arms[1]);
        if (fitted is not null)
        {
            return fitted.Predict(rows, index, warn);
        }

        double[] scores = Vectors.Filled(rows.RowCount, double.NaN);
        foreach (
            int row in plan
                .Frame.Design.Schema.Build(
                    plan.Frame.Filling?.Apply(rows) ?? rows,
                    plan.Frame.Scope.HostFunctions,
                    warn
                )
                .Complete
        )
        {
            scores[row] = StandIn(row);
        }

        return scores;
    }

    public double[] Weights(Table rows)
    {
        if (plan.Spec.Design == ModelDesign.Did)
        {
            throw plan.NoScore("weight for a row");
        }

        Table own = plan.Study.Rows;
        if (rows.Origin != own.Origin)
        {
            throw new IpsException(
                $"Model {plan.Name} was fitted to another table, and has weights only for its own rows. "
                    + $"Use them before the next data statement, or compute weights from score({plan.Name})."
            )
            {
                IsPermanent = true,
            };
        }

        int[] used = Array.ConvertAll(Vectors.Indices(own.RowCount), own.RowNumber);
        double WeightOf(int row)
        {
            int place = Array.BinarySearch(used, rows.RowNumber(row));
            return place < 0 ? double.NaN : fitted?.Weights[place] ?? (1 / StandIn(place));
        }

        return Vectors.Build(rows.RowCount, WeightOf);
    }

    /// <summary>Steps of the golden ratio spread evenly over (0, 1), and never repeat.</summary>
    private static double StandIn(int row) => (row + 1) * 0.6180339887498949 % 1;
}
