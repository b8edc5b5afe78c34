using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>
/// Reads <c>strata=</c> on the whole table, since the rows that a model leaves out still belong to the design.
/// </summary>
internal static class SurveyStrata
{
    public static Strata? Of(ModelSpec spec, ModelFrame frame, Scope whole)
    {
        if (spec.Strata is not { } column)
        {
            return null;
        }

        Expression[] strata = Categories.Parts(column, "strata"),
            clusters = spec.Cluster is null ? [] : Categories.Parts(spec.Cluster, "cluster");
        whole = whole with
        {
            Table = spec.Sampling is { } weights
                ? new SamplingWeights(weights, whole with { Random = null }).Rows
                : whole.Table,
            Random = null,
        };
        whole = whole with { Table = whole.Table!.Take(new MissingRows([.. strata, .. clusters], whole).Complete) };
        var ofRow = Categories.Of(strata, whole);
        int[] clusterOfRow =
            clusters.Length == 0
                ? Vectors.Indices(ofRow.OfRow.Length)
                : Categories.Of([.. strata, .. clusters], whole).OfRow;
        int[] sizes = new int[ofRow.Labels.Count];
        foreach ((int stratum, _) in ofRow.OfRow.Zip(clusterOfRow).Distinct())
        {
            sizes[stratum]++;
        }

        if (sizes.Max() == 1)
        {
            throw new IpsException(
                $"Every stratum of {column} has one {(clusters.Length == 0 ? "row" : "cluster")}, "
                    + "which gives no standard errors. "
                    + "Check that strata= and cluster= are not swapped, and that they name different columns.",
                column.Location
            );
        }

        if (Vectors.Where(sizes.Length, stratum => sizes[stratum] == 1) is [int lone, ..] all)
        {
            whole.Warn(
                "lonely-cluster",
                $"{Wording.Count(all.Length, "level")} of {column}, such as {Wording.Quote(ofRow.Labels[lone])}, "
                    + $"{(all.Length == 1 ? "has" : "have")} one cluster, whose whole sum then counts as error. "
                    + "If keep removed the others, use subset= instead. Otherwise merge it with a neighbouring stratum."
            );
        }

        int[] stratumOfRow = Vectors.Take(ofRow.OfRow, ModelPlan.PositionsIn(whole.Table, frame.Rows));
        return new Strata(
            frame.Clusters is { } own
                ? Vectors.Take(stratumOfRow, Levels.FirstRows(own.OfRow, own.Labels.Count))
                : stratumOfRow,
            sizes
        );
    }
}
