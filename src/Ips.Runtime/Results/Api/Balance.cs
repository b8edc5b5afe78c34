using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>How the arms differ, before and after each model's weighting.</summary>
public sealed class Balance : Result
{
    internal Balance(string name, IReadOnlyList<Model> models, WeightFunction? weight, Workspace workspace)
        : base(name, [])
    {
        Models = models;
        Rows = [.. models.SelectMany(model => Compare(model, workspace.Compute))];
        Distances = Distance.Of(
            [.. models.Select(model => model.Score)],
            (a, b) => models[a].Plan.Frame.Rows.HasRowsOf(models[b].Plan.Frame.Rows),
            weight,
            workspace.Kernels,
            workspace.Compute.Within("balance")
        );
    }

    /// <summary>By model, and within a model by column.</summary>
    public IReadOnlyList<BalanceRow> Rows { get; }

    internal IReadOnlyList<Model> Models { get; }

    /// <summary>One for each model.</summary>
    internal IReadOnlyList<Distance> Distances { get; }

    internal override View View => new BalanceView(this);

    /// <summary>The formula's columns, and then any others of <c>balance=</c>.</summary>
    internal static BalanceRow[] Compare(Model model, Compute compute)
    {
        ModelFrame frame = model.Plan.Frame;
        (DesignMatrix From, int Column)[] columns =
        [
            .. model
                .Score.Kept.Select(j => (From: frame.Design, Column: j))
                .Concat(model.Score.Balanced.Select(j => (From: frame.Balance ?? frame.Design, Column: j)))
                .DistinctBy(column => column.From.Names[column.Column])
                .Where(column =>
                    column.From.Values.Column(column.Column).ContainsAnyExcept(column.From.Values[0, column.Column])
                ),
        ];
        ArmWeights before = ArmWeights.Before(model.Score.Sample),
            after = ArmWeights.After(model.Score);
        var rows = new BalanceRow[columns.Length];
        compute.For(rows.Length, j =>
        {
            double[] values = columns[j].From.Values.Column(columns[j].Column).ToArray();
            int[] order = Vectors.Order(values);
            rows[j] = new BalanceRow(
                model.Name,
                columns[j].From.Names[columns[j].Column],
                before.Compare(values, order),
                after.Compare(values, order)
            );
        });
        return rows;
    }
}

/// <summary>One column under one model.</summary>
public sealed class BalanceRow
{
    internal BalanceRow(string model, string term, Comparison before, Comparison after) =>
        (Model, Term, Before, After) = (model, term, before, after);

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The column's name.</summary>
    public string Term { get; }

    /// <summary>The standardised difference in means, treated less control, before weighting.</summary>
    public double SmdBefore => Before.StandardisedDifference;

    /// <summary>The same after weighting.</summary>
    public double SmdAfter => After.StandardisedDifference;

    /// <summary>The Kolmogorov-Smirnov distance between the arms before weighting.</summary>
    public double KsBefore => Before.Ks;

    /// <summary>The same after weighting.</summary>
    public double KsAfter => After.Ks;

    internal Comparison Before { get; }

    internal Comparison After { get; }
}
