using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary><c>factor</c> and <c>relevel</c>: values as categories, and the order of their levels.</summary>
internal static class Factors
{
    public static Value Plain(Arguments arguments, Scope scope)
    {
        Value value = scope.Labels(arguments.First);
        return value with
        {
            Column = value.Column is NumberColumn numbers
                ? numbers with
                {
                    IsFactor = true,
                }
                : value.Column with
                {
                    Problem = null,
                },
        };
    }

    /// <summary>A value that is not among the given levels becomes missing.</summary>
    public static Value Factor(Arguments arguments, Scope scope)
    {
        Value value = Plain(arguments, scope);
        Column column = value.Column;
        if (arguments.Constants("levels", scope) is not { } levels)
        {
            return arguments["labels"] is { } alone
                ? throw Evaluator.Mistake("labels needs levels = [..], to say which value gets each.", alone)
                : value;
        }

        if (new Levels(levels).Count < levels.Length)
        {
            throw Evaluator.Mistake("A level is listed twice. List each once.", arguments["levels"]!);
        }

        int[] codes = Matching.Places(column, levels);
        WarnOfLost(value, codes, arguments.Call, "Add it to the levels, spelt as describe shows it.", scope);
        if (arguments.Labels(levels.Length, scope) is { } labels)
        {
            return value with { Column = FromCodes(codes, labels) };
        }

        int[] listed = Vectors.Where(codes.Length, row => codes[row] >= 0);
        string[] order = [.. listed.OrderBy(row => codes[row]).Select(row => column.Show(row)!).Distinct()];
        Column kept = column.Take([.. codes.Select((code, row) => code < 0 ? -1 : row)]);
        return value with { Column = kept with { LevelOrder = order, IsOrderImported = false } };
    }

    public static Value Relevel(Arguments arguments, Scope scope)
    {
        Value value = Plain(arguments, scope);

        // New rows need not have the base, and the fit has their order already.
        if (scope.Summaries is { AreFrozen: true })
        {
            return value;
        }

        Column column = value.Column;
        var levels = new Levels(column);
        int[] firstRows = Levels.FirstRows(levels.Codes(column), levels.Count);
        Column present = column.Take(firstRows);
        string[] names = [.. firstRows.Select(row => column.Show(row)!)];
        string first = names[Base(arguments, present, names, scope)];
        return value with { Column = column with { LevelOrder = [first, .. names], IsOrderImported = false } };
    }

    /// <summary>Text whose levels are in the labels' order. Code −1 is missing.</summary>
    public static TextColumn FromCodes(int[] codes, string[] labels) =>
        new(Array.ConvertAll(codes, code => code < 0 ? null : labels[code])) { LevelOrder = [.. labels.Distinct()] };

    /// <summary>Warns of the values that got no level.</summary>
    public static void WarnOfLost(Value source, int[] codes, Call call, string fix, Scope scope)
    {
        int[] lost = Vectors.Where(codes.Length, row => codes[row] < 0 && !source.Column.IsMissing(row));
        if (lost.Length > 0)
        {
            scope.Warn(
                "not-finite",
                $"{Wording.Shorten(call.ToString())} has no level for {Wording.Count(lost.Length, "value")}, such as "
                    + $"{Wording.Quote(source.Column.Show(lost[0])!)}, and is missing there. {fix}"
            );
        }
    }

    /// <summary>The place of the level that <c>relevel</c> names, among one row of each level.</summary>
    private static int Base(Arguments arguments, Column levels, string[] names, Scope scope)
    {
        Expression given = arguments["ref"]!;
        Column wanted = arguments.Constants("ref", scope)!;
        if (wanted.Length > 1)
        {
            throw Evaluator.Mistake("relevel takes one level. To order them all, use factor with levels.", given);
        }

        int[] places = Matching.Places(levels, wanted);
        int[] found = Vectors.Where(places.Length, level => places[level] == 0);

        // R reads a bare number as a position, and Stata as a code.
        if (
            wanted is NumberColumn { IsLogical: false, Values: [double number] }
            && !found.SequenceEqual([(int)number - 1])
        )
        {
            throw Evaluator.Mistake(
                $"{given} could be a level or a position. "
                    + $"Put the level in double quotes; they are {Wording.List(names)}.",
                given
            );
        }

        if (found is not [int only])
        {
            string label = wanted.Show(0)!;
            throw new IpsException(
                $"{Wording.Quote(label)} is not one level of {arguments.First}. "
                    + $"{Suggestions.For(label, names, "levels")}",
                given.Location
            );
        }

        return only;
    }
}
