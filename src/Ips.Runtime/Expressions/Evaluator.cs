using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary>Evaluates an expression a whole column at a time.</summary>
internal static class Evaluator
{
    public static Value Evaluate(this Scope scope, Expression node) =>
        node switch
        {
            Literal literal => Value.Of(literal.Value),
            Name name => Look(scope, name, asLabels: false),
            Group group => scope.Evaluate(group.Inner),
            ListLiteral list => List(scope, list),
            Unary unary => Operators.Apply(unary, scope.Evaluate(unary.Operand)),
            Chain chain => chain.Links.Aggregate(scope.Evaluate(chain.First), (left, link) =>
                Operators.Apply(link.Operator, left, scope.Evaluate(link.Operand), scope.Warn)
            ),
            Call call => Functions.Apply(call, scope),
            NamedArgument named => throw Mistake(
                $"This function's arguments have no names. Remove {named.Name.Text} =, or for a comparison write ==.",
                named
            ),
            _ => throw Mistake(
                "A dot stands for columns only as a term of a formula. "
                    + "Name the column or, to test for a missing value, write missing(x).",
                node
            ),
        };

    /// <summary>
    /// For a use in which every value is a label, so that a column of mixed numbers and text does no harm.
    /// </summary>
    public static Value Labels(this Scope scope, Expression node) =>
        node is Name name ? Look(scope, name, asLabels: true) : scope.Evaluate(node);

    /// <summary>A value for each row of the table.</summary>
    public static Column Rows(this Scope scope, Expression node, bool asLabels = false)
    {
        Value value = asLabels ? scope.Labels(node) : scope.Evaluate(node);
        if (value.Shape == Shape.List)
        {
            throw Mistake("A list is not a column. Give one value, or an expression of columns.", node);
        }

        return value.Stretched(scope.Table!.RowCount);
    }

    public static double[] Numbers(this Scope scope, Expression node, string user) =>
        new Value(scope.Rows(node), Shape.Rows).Numbers(scope.Table!.RowCount, user, node.Location);

    /// <summary>The rows where a condition is true. Missing is not true.</summary>
    public static Table Filter(this Scope scope, Expression condition)
    {
        double[] truth = scope.Numbers(condition, "A condition");
        if (Array.FindIndex(truth, value => value is not (0 or 1 or double.NaN)) is >= 0 and int row)
        {
            string found = $"{Wording.Number(truth[row])} in row {scope.Table!.RowNumber(row)}";
            throw Mistake(
                $"A condition must be true or false, and this is {found}. Compare it with something, as in x > 0.",
                condition
            );
        }

        Table kept = scope.Table!.Where(i => truth[i] == 1);
        if (kept.RowCount == 0)
        {
            throw new IpsException(
                $"No row satisfies {Wording.Shorten(condition.ToString())}. Look at the values with describe.",
                condition.Location
            );
        }

        return kept;
    }

    /// <summary>An error that no other data would cure.</summary>
    public static IpsException Mistake(string message, Expression node) => Mistake(message, node.Location);

    public static IpsException Mistake(string message, Location? at = null) => new(message, at) { IsPermanent = true };

    private static Value Look(Scope scope, Name name, bool asLabels)
    {
        if (scope.Parameters.TryGetValue(name.Text, out Value? parameter))
        {
            scope.RefuseClash(name, "param");
            return parameter;
        }

        if (scope.Terms.Find(name.Text) is not null)
        {
            throw Mistake(
                $"{Wording.Quote(name.Text)} names terms, which belong in a formula and not inside an expression. "
                    + "Use let to make a column.",
                name
            );
        }

        if (name.Text == "Inf" && scope.Table?.Find(name.Text) is null)
        {
            return Value.Of(double.PositiveInfinity);
        }

        if (scope.Table is null)
        {
            throw NoSuchParameter(scope, name);
        }

        if (scope.Table.Find(name.Text) is null)
        {
            throw NoSuchColumn(scope, name);
        }

        return new Value(scope.Table.Use(name.Text, name.Location, asLabels), Shape.Rows);
    }

    private static IpsException NoSuchParameter(Scope scope, Name name)
    {
        string[] known = [.. scope.Parameters.Keys.Order(StringComparer.Ordinal)];
        string hint = known.Length == 0 ? "" : Suggestions.For(name.Text, known, "params") + " ";
        string problem = $"A constant is needed here, and {Wording.Quote(name.Text)} is not a param.";
        return new IpsException($"{problem} {hint}Text goes in double quotes.", name.Location)
        {
            IsPermanent = true,
            Code = ErrorCodes.UnknownName,
            Replacements = [.. Suggestions.Near(name.Text, known).Select(Deparser.QuoteName)],
        };
    }

    private static IpsException NoSuchColumn(Scope scope, Name name)
    {
        string[] others = [.. scope.Terms.Names.Concat(scope.Parameters.Keys).Order(StringComparer.Ordinal)];
        IEnumerable<string> known = [.. Suggestions.Near(name.Text, others), .. scope.Table!.ColumnNames];
        return Suggestions.Unknown($"There is no column {Wording.Quote(name.Text)}.", name, known, "columns");
    }

    private static Value List(Scope scope, ListLiteral list)
    {
        Column[] items = [.. list.Items.Select(item => ListItem(scope, item))];
        if (items.All(item => item is NumberColumn))
        {
            double[] numbers = [.. items.Cast<NumberColumn>().SelectMany(item => item.Values)];
            return new Value(new NumberColumn(numbers), Shape.List);
        }

        string?[] texts = [.. items.SelectMany(item => Enumerable.Range(0, item.Length).Select(item.Show))];
        return Value.OfTexts(texts, Shape.List);
    }

    private static Column ListItem(Scope scope, Expression item)
    {
        (Column column, Shape shape) = scope.Evaluate(item);
        if (shape == Shape.Rows)
        {
            throw Mistake("A list holds constants, not columns.", item);
        }

        return column;
    }
}
