using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips;

/// <summary>How the arms differ, before and after each model's weighting. It is immutable and thread-safe.</summary>
public sealed class Balance : Result
{
    /// <summary><paramref name="groups"/> has an entry for each model.</summary>
    internal Balance(
        string name,
        IReadOnlyList<Model> models,
        WeightFunction? weight,
        IReadOnlyList<Groups?> groups,
        Workspace workspace
    )
        : base(name, [])
    {
        Compute compute = workspace.Compute.Within("balance");
        (Models, Groups) = (models, groups);
        Layout = new BalanceLayout(null, null, [.. models.Select(_ => Array.Empty<Characteristic>())]);
        Rows = [.. models.Zip(groups).SelectMany(pair => Compare(pair.First, pair.Second, compute))];
        InstrumentRows =
        [
            .. models
                .Zip(groups)
                .Where(pair => pair.First.Spec.HasInstrument)
                .SelectMany(pair => Compare(pair.First, pair.Second, compute, ofInstrument: true)),
        ];
        Checks = [.. models.Zip(groups, (model, levels) => ChecksOf(model, levels, compute))];
        bool HaveSameRows(int a, int b) => models[a].Plan.Frame.Rows.HasRowsOf(models[b].Plan.Frame.Rows);

        Distances = Distance.Of(
            [.. models.Select(model => model.Fitted)],
            HaveSameRows,
            weight,
            workspace.Kernels,
            compute
        );
    }

    /// <summary>By model, and within a model by group, arm and column.</summary>
    public IReadOnlyList<BalanceRow> Rows { get; }

    /// <summary>The same between the instrument's own arms, for the models that have one.</summary>
    internal IReadOnlyList<BalanceRow> InstrumentRows { get; }

    internal IReadOnlyList<Model> Models { get; }

    /// <summary>For each model.</summary>
    internal IReadOnlyList<Groups?> Groups { get; }

    /// <summary>For each model, a check of each group.</summary>
    internal IReadOnlyList<WeightCheck[]> Checks { get; }

    /// <summary>One for each model.</summary>
    internal IReadOnlyList<Distance> Distances { get; }

    internal BalanceLayout Layout { get; init; }

    internal static BalanceRow[] Compare(Model model, Groups? groups, Compute compute, bool ofInstrument = false)
    {
        (Sample sample, IReadOnlyList<BalanceColumn> columns) = (model.Sample, model.Covariates.ToCompare);
        var weighting = ArmWeighting.Of(model.Fitted, compute);
        if (ofInstrument)
        {
            (weighting, columns) = (weighting.OfInstrument, [.. columns.Select(column => column.ByInstrument(sample))]);
        }

        int[] arms = Vectors.Indices(sample.Arms);
        List<BalanceRow> all = [];
        foreach (Subgroup group in Runtime.Weighting.Groups.Each(groups))
        {
            double[][] before = Array.ConvertAll(arms, arm => weighting.Unweighted(arm, group).Shares);
            double[][] after = Array.ConvertAll(arms, arm => weighting.Arm(arm, group).Shares);
            var rows = new BalanceRow[(sample.Arms - 1) * columns.Count];
            compute.For(columns.Count, j =>
            {
                int[] order = Vectors.Order(columns[j].Values.Column(0));
                for (int arm = 1; arm < sample.Arms; arm++)
                {
                    (Comparison start, Comparison end) = (
                        Comparison.Of(columns[j], order, before, arm),
                        Comparison.Of(columns[j], order, after, arm)
                    );
                    rows[(arm - 1) * columns.Count + j] = new BalanceRow(
                        model.Name,
                        group.Label,
                        model.Plan.ArmLabel(arm),
                        model.Covariates[columns[j].Name],
                        start,
                        end
                    );
                }
            });
            all.AddRange(rows);
        }

        return [.. all];
    }

    private static WeightCheck[] ChecksOf(Model model, Groups? groups, Compute compute)
    {
        var weighting = ArmWeighting.Of(model.Fitted, compute);
        return Array.ConvertAll(Runtime.Weighting.Groups.Each(groups), group =>
            WeightCheck.Of(weighting, group, model.Covariates.ToCompare)
        );
    }
}

/// <summary>One column under one model: an arm against the control. It is immutable.</summary>
public sealed class BalanceRow
{
    internal BalanceRow(
        string model,
        string? group,
        string? arm,
        DesignColumn column,
        Comparison before,
        Comparison after
    ) => (Model, Group, Arm, Column, Before, After) = (model, group, arm, column, before, after);

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The level of <c>by=</c>, or null.</summary>
    public string? Group { get; }

    /// <summary>With more than two arms, the one that is set against the control. Otherwise null.</summary>
    public string? Arm { get; }

    /// <summary>The column's name.</summary>
    public string Term => Column.Name;

    /// <summary>The standardised difference in means, treated less control, before weighting.</summary>
    public double SmdBefore => Before.StandardisedDifference;

    /// <summary>The same after weighting.</summary>
    public double SmdAfter => After.StandardisedDifference;

    /// <summary>The Kolmogorov-Smirnov distance between the arms before weighting.</summary>
    public double KsBefore => Before.Ks;

    /// <summary>The same after weighting.</summary>
    public double KsAfter => After.Ks;

    internal DesignColumn Column { get; }

    internal Comparison Before { get; }

    internal Comparison After { get; }
}
