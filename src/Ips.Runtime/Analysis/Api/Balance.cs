using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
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

        Distances = !models[0].Spec.IsPlain
            ? [.. models.Select(_ => new Distance(double.NaN, "none", -1, ""))]
            : Distance.Of([.. models.Select(model => model.Fitted)], HaveSameRows, weight, workspace.Kernels, compute);
    }

    /// <summary>The average over imputed copies.</summary>
    internal Balance(IReadOnlyList<Balance> copies, IReadOnlyList<Model> models)
        : base(copies[0].Name, [])
    {
        Balance first = copies[0];
        (Copies, Models, Groups, Layout) = (copies, models, first.Groups, first.Layout);
        (Rows, InstrumentRows) = (
            BalanceRow.Average(copies.SelectMany(copy => copy.Rows)),
            BalanceRow.Average(copies.SelectMany(copy => copy.InstrumentRows))
        );
        Checks =
        [
            .. models.Select(
                (_, m) =>
                    copies
                        .SelectMany(copy => copy.Checks[m])
                        .GroupBy(check => check.Group.Label, (_, same) => WeightCheck.Pool([.. same]))
                        .ToArray()
            ),
        ];
        Distances =
        [
            .. first.Distances.Select(
                (distance, m) => distance with { Q = copies.Average(copy => copy.Distances[m].Q) }
            ),
        ];
    }

    /// <summary>By model, and within a model by group, arm and column.</summary>
    public IReadOnlyList<BalanceRow> Rows { get; }

    /// <summary>The same between the instrument's own arms, for the models that have one.</summary>
    internal IReadOnlyList<BalanceRow> InstrumentRows { get; }

    internal IReadOnlyList<Model> Models { get; }

    /// <summary>The tables that it averages, or none.</summary>
    internal IReadOnlyList<Balance> Copies { get; } = [];

    /// <summary>For each model.</summary>
    internal IReadOnlyList<Groups?> Groups { get; }

    /// <summary>For each model, a check of each group.</summary>
    internal IReadOnlyList<WeightCheck[]> Checks { get; }

    /// <summary>One for each model.</summary>
    internal IReadOnlyList<Distance> Distances { get; }

    internal BalanceLayout Layout { get; init; }

    /// <summary>What its groups are levels of, where the models make their own.</summary>
    internal string? SlicedBy => Models[0].Plan.Study.SlicedBy;

    internal static BalanceRow[] Compare(Model model, Groups? groups, Compute compute, bool ofInstrument = false) =>
        model.Copies.Count > 0
            ? BalanceRow.Average(model.Copies.SelectMany(copy => Compare(copy, null, compute, ofInstrument)))
            :
            [
                .. model
                    .Plan.Study.Slices(model, groups, compute)
                    .SelectMany(slice => Compare(model, ofInstrument ? slice.OfInstrument() : slice, compute)),
            ];

    private static BalanceRow[] Compare(Model model, Slice slice, Compute compute)
    {
        (ArmWeighting weighting, Subgroup group, IReadOnlyList<BalanceColumn> columns, _) = slice;
        int[] arms = Vectors.Indices(weighting.Sample.Arms);
        double[][] before = Array.ConvertAll(arms, arm => weighting.Unweighted(arm, group).Shares);
        double[][] after = Array.ConvertAll(arms, arm => weighting.Arm(arm, group).Shares);
        BalanceRow Row(int arm, int j, Comparison start, Comparison end) =>
            new(model.Name, group.Label, model.Plan.ArmLabel(arm), model.Covariates[columns[j].Name], start, end);

        if (model.Plan.Study is DoseStudy dose)
        {
            return
            [
                .. columns.Select(
                    (column, j) =>
                        Row(
                            0,
                            j,
                            Comparison.WithDose(dose.Correlation(column, before[0])),
                            Comparison.WithDose(dose.Correlation(column, after[0]))
                        )
                ),
            ];
        }

        var rows = new BalanceRow[(arms.Length - 1) * columns.Count];
        compute.For(columns.Count, j =>
        {
            int[] order = columns[j].Order(group);
            foreach (int arm in arms[1..])
            {
                rows[(arm - 1) * columns.Count + j] = Row(
                    arm,
                    j,
                    Comparison.Of(columns[j], order, before, arm),
                    Comparison.Of(columns[j], order, after, arm)
                );
            }
        });
        return rows;
    }

    private static WeightCheck[] ChecksOf(Model model, Groups? groups, Compute compute) =>
        Array.ConvertAll(model.Plan.Study.Slices(model, groups, compute), slice =>
            WeightCheck.Of(slice.Weighting, slice.Group, slice.Columns)
        );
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

    /// <summary>For a dose, the column's correlation with it before weighting. Otherwise NaN.</summary>
    public double CorrelationBefore => Before.Correlation;

    /// <summary>The same after weighting.</summary>
    public double CorrelationAfter => After.Correlation;

    internal DesignColumn Column { get; }

    internal Comparison Before { get; }

    internal Comparison After { get; }

    /// <summary>Over imputed copies, the imbalance after weighting that is largest in size. Otherwise NaN.</summary>
    internal double WorstCopy { get; private init; } = double.NaN;

    internal static BalanceRow[] Average(IEnumerable<BalanceRow> ofCopies) =>
        [
            .. from same in ofCopies.GroupBy(
                row => (row.Model, row.Group, row.Arm, row.Column.Identity),
                (_, rows) => rows.ToArray()
            )
            let before = Comparison.Average(Array.ConvertAll(same, row => row.Before))
            let after = Comparison.Average(Array.ConvertAll(same, row => row.After))
            select new BalanceRow(same[0].Model, same[0].Group, same[0].Arm, same[0].Column, before, after)
            {
                WorstCopy = same.Select(row => row.After.Imbalance).MaxBy(Math.Abs),
            },
        ];
}
