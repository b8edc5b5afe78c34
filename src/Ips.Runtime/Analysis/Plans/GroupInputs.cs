using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>The groups of a <c>by=</c> on a model's rows.</summary>
internal static class GroupInputs
{
    private const int MostGroups = 100;

    /// <summary>Each group has rows in every arm. An estimate says which rows count for it.</summary>
    public static Groups? Of(Expression? by, ModelPlan model, Scope scope, Func<int, bool>? counts = null)
    {
        if (by is null)
        {
            return null;
        }

        int[] rows = Vectors.Where(model.Sample.Count, counts ?? (_ => true));
        scope = scope with { Table = scope.Table!.Take(rows) };
        Categories groups = Read(by, model, scope);

        foreach (Arms arms in new[] { model.Study.Treatment, model.Frame.Instrument }.OfType<Arms>())
        {
            RequireUnits(
                groups,
                rows,
                arms,
                by,
                model.Sample.Sampling,
                needsTwo: counts is not null && arms == model.Study.Treatment
            );
        }

        return new Groups(Vectors.Spread(groups.OfRow, rows, model.Sample.Count, -1), groups.Labels);
    }

    public static Categories Read(Expression by, ModelPlan model, Scope scope)
    {
        model.RequireComplete(new MissingRows(Categories.Parts(by, "by"), scope), "The group", by);
        var groups = Categories.Of(by, "by", scope);
        return groups.Labels.Count <= MostGroups
            ? groups
            : throw Evaluator.Mistake(
                $"by={by} has {Wording.Count(groups.Labels.Count)} different values, "
                    + $"and the limit is {MostGroups} groups. "
                    + "Make a few groups of it, with cut or a condition.",
                by
            );
    }

    /// <summary>The groups of a balance table, which a panel's model makes for itself.</summary>
    public static Groups? OfBalance(Expression? by, ModelPlan model, Scope scope) =>
        by is not null && model.Study.SlicedBy is { } own
            ? throw Evaluator.Mistake(
                $"by= cannot go with model {model.Name}, whose balance has a group for each {own} already. Remove it.",
                by
            )
            : Of(by, model, scope);

    /// <summary>One row, or one cluster, has no spread to estimate an error from.</summary>
    private static void RequireUnits(
        Categories groups,
        int[] rows,
        Arms arms,
        Expression by,
        SamplingDesign sampling,
        bool needsTwo
    )
    {
        var firstUnit = new int?[groups.Labels.Count, arms.Count];
        bool[,] hasSecond = new bool[groups.Labels.Count, arms.Count];
        foreach ((int place, int row) in rows.Index())
        {
            (int group, int arm, int unit) = (groups.OfRow[place], arms.OfRow[row], sampling.ClusterOf(row));
            hasSecond[group, arm] |= (firstUnit[group, arm] ??= unit) != unit;
        }

        foreach ((int group, string label) in groups.Labels.Index())
        {
            foreach (
                int arm in Vectors.Where(arms.Count, arm =>
                    needsTwo ? !hasSecond[group, arm] : firstUnit[group, arm] is null
                )
            )
            {
                string value = $"{arms.Name} = {arms.Values[arm]}";
                string problem = firstUnit[group, arm] is null
                    ? $"an empty arm: no row there to compare has {value}. Merge that group with another, "
                        + "or leave it out with keep before the model."
                    : $"only one {(sampling.HasClusters ? "cluster" : "row")} with {value}, "
                        + "which gives no standard error. Merge that group with another.";
                throw new IpsException($"The group {Wording.Quote(label)} of {by} has {problem}", by.Location);
            }
        }
    }
}
