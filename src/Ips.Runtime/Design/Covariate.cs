using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>One variable of a formula on some rows: a column of numbers, the columns of a polynomial, or the indicators of a factor.</summary>
/// <param name="Names">The name of each column.</param>
/// <param name="Column">Computes a column.</param>
/// <param name="IsFactor">Whether contrasts leave out the first column.</param>
internal sealed record Covariate(IReadOnlyList<string> Names, Func<int, double[]> Column, bool IsFactor)
{
    private const int HighestDegree = 25;

    /// <summary>The expression whose missing values decide which rows are used.</summary>
    public static Expression Source(Variable variable) =>
        variable.Expression is Call { Function: "poly", Arguments: [var inner, ..] } ? inner : variable.Expression;

    public static Covariate Of(Variable variable, Scope scope)
    {
        Expression source = Source(variable);
        Column column = scope.Rows(source);
        RequireFinite(column, variable.Label, source, scope);
        if (source != variable.Expression)
        {
            return Polynomials(variable, scope.Numbers(source, "poly"), scope);
        }

        return column is NumberColumn { IsFactor: false } numbers
            ? new Covariate([variable.Label], _ => numbers.Values, false)
            : Indicators(variable, column, scope);
    }

    public static void RequireFinite(Column column, string label, Expression source, Scope scope)
    {
        int[] bad = column is NumberColumn numbers
            ? Vectors.Where(column.Length, i => !double.IsFinite(numbers.Values[i]))
            : Vectors.Where(column.Length, column.IsMissing);
        if (bad.Length > 0)
        {
            Table table = scope.Table!;
            IEnumerable<string> inputs = source
                .Names()
                .Select(name => name.Text)
                .Distinct()
                .Where(name => table.Find(name) is not null)
                .Select(name => $"{name} is {table.Find(name)!.Show(bad[0]) ?? "missing"}");
            throw new IpsException(
                $"{label} is not a finite number in {Wording.Count(bad.Length, "row")}. "
                    + $"The first is row {Wording.Count(table.RowNumber(bad[0]))}, where {Wording.List(inputs.DefaultIfEmpty("it is undefined"))}. "
                    + "Change the transform, or leave those rows out with keep.",
                source.Location
            );
        }
    }

    private static Covariate Polynomials(Variable variable, double[] x, Scope scope)
    {
        var call = (Call)variable.Expression;
        double degree = call.Arguments.Length == 2 ? scope.Number(call.Arguments[1], "poly") : 0;
        if (!double.IsInteger(degree) || degree is < 1 or > HighestDegree)
        {
            throw Evaluator.Mistake(
                $"poly takes a column and a degree from 1 to {HighestDegree}, as in poly(age, 2).",
                call
            );
        }

        Polynomial basis = scope.Remember(call, () =>
            x.Distinct().Count() is var distinct && distinct > degree
                ? new Polynomial(x, (int)degree)
                : throw new IpsException(
                    $"{variable.Label} needs more distinct values than its degree, and there are {distinct}. Lower the degree.",
                    call.Location
                )
        );
        double[][] columns = [.. basis.Columns(x)];
        return new Covariate(
            [.. columns.Select((_, d) => degree == 1 ? variable.Label : $"{variable.Label}{d + 1}")],
            d => columns[d],
            false
        );
    }

    private static Covariate Indicators(Variable variable, Column column, Scope scope)
    {
        Levels levels = scope.Remember(variable.Expression, () => Learn(variable, column, scope));
        int[] codes = levels.Codes(column);
        if (Array.IndexOf(codes, -1) is >= 0 and int row)
        {
            throw new IpsException(
                $"{variable.Label} is {Wording.Quote(column.Show(row)!)} in row {scope.Table!.RowNumber(row)}, a level that the model was not fitted to. "
                    + $"Its levels are {Wording.List(levels.Labels)}."
            );
        }

        return new Covariate(
            [.. levels.Labels.Select(label => variable.Label + label)],
            level => Vectors.Build(codes.Length, i => codes[i] == level ? 1 : 0),
            true
        );
    }

    private static Levels Learn(Variable variable, Column column, Scope scope)
    {
        var levels = new Levels(column);
        if (levels.Count >= 20 && levels.Count > column.Length / 3)
        {
            throw new IpsException(
                $"{variable.Label} has {Wording.Count(levels.Count)} different values in {Wording.Count(column.Length, "row")}, such as "
                    + $"{Wording.Quote(levels.Labels[0])}, so it looks like an identifier or a date, not a factor. "
                    + "Remove it from the formula. To allow for groups, use cluster=.",
                variable.Expression.Location
            );
        }

        if (levels.Count == 1)
        {
            scope.Warn(
                "aliased",
                $"{variable.Label} has the one level {Wording.Quote(levels.Labels[0])} on these rows, and was dropped. Remove it from the formula."
            );
        }

        if (levels.NearDuplicates(variable.Label) is { } message)
        {
            scope.Warn("similar-labels", message);
        }

        return levels;
    }
}
