using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Design;

/// <summary>A treatment or an instrument: which rows have it, and the value that says so.</summary>
internal sealed record Arms(string Name, bool[] Has, string Label)
{
    /// <summary><paramref name="chosen"/> is the value of the option <c>treated=</c> or <c>assigned=</c>.</summary>
    public static Arms Of(Expression expression, Expression? chosen, string role, string option, Scope scope)
    {
        string name = expression.ToString();
        Column column = scope.Rows(expression, asLabels: true);
        Covariate.RequireFinite(column, name, expression, scope);
        string? stray = column.Problem;
        if (column is TextColumn text)
        {
            column = new TextColumn(Array.ConvertAll(text.Values, Fold));
        }

        var levels = new Levels(column);
        string found = Wording.List(
            levels.Labels.Select(label => column is TextColumn ? Wording.Quote(label) : label),
            most: 10
        );
        if (levels.Count != 2)
        {
            string fix =
                levels.Count == 1
                    ? "Both arms are needed: check keep, subset= and the dropped rows."
                    : $"Keep the rows of two of them, or make two groups with let, as in let high = {name} {(column is NumberColumn ? ">=" : "==")} "
                        + $"{Middle(levels, column)}.";
            throw new IpsException(
                $"The {role} {name} must have two values, and it has {Wording.Count(levels.Count)}: {found}. {fix}",
                expression.Location
            )
            {
                IsPermanent = levels.Count > 2,
            };
        }

        int[] codes = levels.Codes(column);
        int level =
            chosen is not null ? Chosen(scope with { Table = null }, chosen, levels, column)
            : column is NumberColumn ? 1
            : levels.Labels.ToList().FindIndex(label => label is "yes" or "true");
        if (level < 0)
        {
            throw chosen is null
                ? Evaluator.Mistake(
                    stray
                        ?? $"The {role} {name} has the values {found}. Say which means {option}, with "
                            + $"{Wording.List(levels.Labels.Select(label => $"{option}={Deparser.QuoteText(label)}"), "or")}.",
                    expression
                )
                : Evaluator.Mistake($"{option}={chosen} is not a value of {name}, which has {found}.", chosen);
        }

        bool labelled = column is NumberColumn { Labels: not null };
        string code = labelled
            ? Wording.Number(((NumberColumn)column).Values[Array.IndexOf(codes, level)])
            : levels.Labels[level];
        return new Arms(
            name,
            Array.ConvertAll(codes, value => value == level),
            code == levels.Labels[level] ? code : $"{code} ({levels.Labels[level]})"
        );
    }

    private static string Middle(Levels levels, Column column) =>
        column is NumberColumn numbers
            ? Wording.Number(numbers.Values.Distinct().Order().ElementAt(levels.Count / 2), 4)
            : Deparser.QuoteText(Wording.Shorten(levels.Labels[0]));

    /// <summary>Yes, no, true and false count in any letter case.</summary>
    private static string? Fold(string? label) =>
        label?.ToLowerInvariant() is ("yes" or "no" or "true" or "false") and string word ? word : label;

    private static int Chosen(Scope constants, Expression chosen, Levels levels, Column column) =>
        column is NumberColumn && constants.Evaluate(chosen) is { Shape: Shape.Single, Column: NumberColumn number }
            ? levels.Codes(number)[0]
            : levels.Labels.Select(Fold).ToList().IndexOf(Fold(constants.Text(chosen, "This option")));
}
