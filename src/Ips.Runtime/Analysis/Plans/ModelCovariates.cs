using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// The columns on which a model's arms are compared: those of the formula that vary, then any others of
/// <c>balance=</c>.
/// </summary>
internal sealed class ModelCovariates
{
    private readonly Dictionary<string, DesignColumn> byName;

    public ModelCovariates(ModelFrame frame, WeightFit fit, Compute compute)
    {
        static IEnumerable<(DesignColumn Column, Matrix Values)> Of(DesignMatrix? design, int[] kept) =>
            design is null ? [] : kept.Select(j => (design.Columns[j], design.Values.ColumnRange(j, 1)));

        (DesignColumn Column, Matrix Values)[] varying =
        [
            .. Of(frame.Design, fit.Score!.Kept)
                .Concat(Of(frame.Balance, fit.Score.Balanced))
                .DistinctBy(one => one.Column.Identity)
                .Where(one => one.Values.Column(0).ContainsAnyExcept(one.Values[0, 0])),
        ];
        DesignColumn[] columns = DesignColumn.ToldApart([.. varying.Select(one => one.Column)]);
        byName = columns.ToDictionary(column => column.Name);
        ToCompare = new BalanceColumn[columns.Length];
        Sample sample = fit.Sample;
        (sample.Count < 8192 ? compute.Serial : compute).For(columns.Length, j =>
            ToCompare[j] = BalanceColumn.Of(columns[j].Name, varying[j].Values, sample.Treatment, sample.Arms)
        );
    }

    public BalanceColumn[] ToCompare { get; }

    public DesignColumn this[string name] => byName[name];
}
