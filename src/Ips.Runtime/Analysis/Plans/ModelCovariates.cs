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
        static IEnumerable<(DesignColumn Column, ModelMatrix Values, int Place)> Of(DesignMatrix? design, int[] kept) =>
            design is null ? [] : kept.Select(j => (design.Columns[j], design.Values, j));

        (DesignColumn Column, ModelMatrix Values, int Place)[] varying =
        [
            .. Of(frame.Design, fit.Columns.Kept)
                .Concat(Of(frame.Balance, fit.Columns.Balanced))
                .Concat(BaseLevels(frame.Design))
                .Concat(BaseLevels(frame.Balance))
                .DistinctBy(one => one.Column.Identity)
                .Where(one => one.Values.Varies(one.Place)),
        ];
        DesignColumn[] columns = DesignColumn.ToldApart([.. varying.Select(one => one.Column)]);
        byName = columns.ToDictionary(column => column.Name);
        ToCompare = new BalanceColumn[columns.Length];
        Arms arms = frame.Treatment;
        int[] sizes = BalanceColumn.SizesOf(arms.OfRow, arms.Count);
        (arms.OfRow.Length < 8192 ? compute.Serial : compute).For(columns.Length, j =>
            ToCompare[j] = new BalanceColumn(columns[j].Name, varying[j].Values, varying[j].Place, arms.OfRow, sizes)
        );
    }

    public BalanceColumn[] ToCompare { get; }

    public DesignColumn this[string name] => byName[name];

    /// <summary>Of two levels, the base only mirrors the other.</summary>
    private static IEnumerable<(DesignColumn Column, ModelMatrix Values, int Place)> BaseLevels(DesignMatrix? design)
    {
        foreach ((Expression variable, Coding coding) in design?.Schema.Variables ?? [])
        {
            int[] others = Vectors.Where(design!.Columns.Count, j =>
                design.Columns[j].Parts is [var only] && only.Variable == variable
            );
            if (coding is FactorCoding { Names: [string first, _, _, ..] names } && others.Length == names.Length - 1)
            {
                var minusOthers = new Matrix(design.Values.Columns, 1);
                Array.ForEach(others, j => minusOthers[j, 0] = -1);
                Matrix indicator = design.Values.Times(minusOthers, new Compute(1, default));
                Vectors.Shift(indicator.Data, 1);
                yield return (new DesignColumn([new ColumnPart(variable, first, IsLevel: true)]), indicator, 0);
            }
        }
    }
}
