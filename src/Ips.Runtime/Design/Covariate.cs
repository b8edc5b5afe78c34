using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// One variable of a formula on some rows: a column of numbers, the columns of a polynomial or spline, or the
/// indicators of a factor.
/// </summary>
/// <param name="Names">The name of each column.</param>
/// <param name="Column">Computes a column.</param>
/// <param name="Coding">What gives other rows the same columns.</param>
internal sealed record Covariate(IReadOnlyList<string> Names, Func<int, double[]> Column, Coding Coding)
{
    /// <summary>Whether contrasts leave out the first column.</summary>
    public bool IsFactor => Coding is FactorCoding;

    /// <summary>For a factor, each row's level.</summary>
    public int[]? Codes { get; init; }

    /// <summary>Whether it is one column of true and false.</summary>
    public bool IsFlag { get; init; }

    /// <summary>The expression whose values are coded, and whose missing values decide which rows are used.</summary>
    public static Expression Source(Expression variable, Scope scope) => Bases.Find(variable, scope)?.First ?? variable;

    /// <summary>A variable on the rows of a fit, which choose its coding.</summary>
    public static Covariate Learn(Expression variable, Scope scope)
    {
        Column column = Evaluate(variable, scope);
        Coding coding;
        if (Bases.Find(variable, scope) is { } basis)
        {
            double[] x = new Value(column, Shape.Rows).Numbers(
                column.Length,
                basis.Call.Function,
                basis.First.Location
            );
            coding =
                basis.Call.Function == "poly"
                    ? PolynomialCoding.Learn(basis, x, scope)
                    : SplineKnots.Learn(basis, x, scope);
        }
        else if (column is NumberColumn { IsFactor: false })
        {
            coding = new NumberCoding();
        }
        else
        {
            return FactorCoding.Learn(variable, column, scope.Warn);
        }

        return coding.Apply(variable.ToString(), column, scope.Table!);
    }

    /// <summary>A variable on other rows.</summary>
    public static Covariate Of(CodedVariable variable, Scope scope) =>
        variable.Coding.Apply(variable.Expression.ToString(), Evaluate(variable.Expression, scope), scope.Table!);

    public static void RequireFinite(Column column, string label, Expression source, Scope scope)
    {
        if (column is NumberColumn all && double.IsFinite(Vectors.Largest(all.Values)))
        {
            return;
        }

        int[] bad = column is NumberColumn numbers
            ? Vectors.Where(column.Length, i => !double.IsFinite(numbers.Values[i]))
            : Vectors.Where(column.Length, column.IsMissing);
        if (bad.Length == 0)
        {
            return;
        }

        Table table = scope.Table!;
        IEnumerable<string> names = source.Names().Select(name => name.Text).Distinct();
        IEnumerable<string> inputs = names
            .Where(name => table.Find(name) is not null)
            .Select(name => $"{name} is {table.Find(name)!.Show(bad[0]) ?? "missing"}")
            .DefaultIfEmpty("it is undefined");
        throw new IpsException(
            $"{label} is not a finite number in {Wording.Count(bad.Length, "row")}. "
                + $"The first is row {Wording.Count(table.RowNumber(bad[0]))}, where {Wording.List(inputs)}. "
                + "Change the transform, or leave those rows out with keep.",
            source.Location
        );
    }

    private static Column Evaluate(Expression variable, Scope scope)
    {
        Expression source = Source(variable, scope);
        Column column = scope.Rows(source);
        RequireFinite(column, variable.ToString(), source, scope);
        return column;
    }
}
