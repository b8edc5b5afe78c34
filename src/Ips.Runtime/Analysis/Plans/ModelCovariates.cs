using Ips.Lang.Syntax;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// The columns on which a model's arms are compared: those of the formula that vary, then any others of
/// <c>balance=</c>, and last the base levels, which have no column in either.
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
            .. Of(frame.Design, fit.Columns.Kept)
                .Concat(Of(frame.Balance, fit.Columns.Balanced))
                .Concat(BaseLevels(frame.Design))
                .Concat(BaseLevels(frame.Balance))
                .DistinctBy(one => one.Column.Identity)
                .Where(one => one.Values.Column(0).ContainsAnyExcept(one.Values[0, 0])),
        ];
        DesignColumn[] columns = DesignColumn.ToldApart([.. varying.Select(one => one.Column)]);
        byName = columns.ToDictionary(column => column.Name);
        ToCompare = new BalanceColumn[columns.Length];
        Arms arms = frame.Treatment;
        (arms.OfRow.Length < 8192 ? compute.Serial : compute).For(columns.Length, j =>
            ToCompare[j] = BalanceColumn.Of(columns[j].Name, varying[j].Values, arms.OfRow, arms.Count)
        );
    }

    public BalanceColumn[] ToCompare { get; }

    public DesignColumn this[string name] => byName[name];

    /// <summary>Of two levels, the base only mirrors the other.</summary>
    private static IEnumerable<(DesignColumn Column, Matrix Values)> BaseLevels(DesignMatrix? design)
    {
        foreach ((Expression variable, Coding coding) in design?.Schema.Variables ?? [])
        {
            int[] others = Vectors.Where(design!.Columns.Count, j =>
                design.Columns[j].Parts is [var only] && only.Variable == variable
            );
            if (coding is FactorCoding { Names: [string first, _, _, ..] names } && others.Length == names.Length - 1)
            {
                double[] indicator = Vectors.Filled(design.Values.Rows, 1);
                Array.ForEach(others, j => Vectors.AddTo(indicator, design.Values.Column(j), -1));
                yield return (
                    new DesignColumn([new ColumnPart(variable, first, IsLevel: true)]),
                    Matrix.Over(indicator)
                );
            }
        }
    }
}
