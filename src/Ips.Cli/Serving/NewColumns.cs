using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Imputation;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>
/// A later table with a model's rows. It must have the fitted columns, value for value, and the statement may use
/// only its columns. The answer is then the one that a fit to that table would give.
/// </summary>
internal static class NewColumns
{
    private const string Fix = "Give a frame with the model's rows in their order, or fit the model again.";

    public static void Take(Table fresh, Kept model, Statement statement, Session session)
    {
        Dataset data = model.Data;
        RequireSameRows(fresh, data.Given, model.FittedColumns);
        RequireColumns(fresh, data.Given, statement);
        string[] changed =
        [
            .. fresh
                .ColumnNames.Except(model.FittedColumns)
                .Where(name => !IsSame(fresh.Find(name)!, data.Given.Find(name))),
        ];
        Table[]? copies = data.CopyColumn is { } column ? StackedCopies.Split(fresh, column).Copies : null;
        foreach ((int index, Session part) in Dataset.Parts(session).Index())
        {
            Table from = copies?[index] ?? fresh;
            part.SetTable(
                changed.Aggregate(part.Scope.Table!, (table, name) => table.With(name, from.Find(name)!)),
                changed
            );

            // The plot of a curve asks its model for the column, long after this request.
            if (statement.Options["curve"] is not null)
            {
                part.Results = part.Results.SetItems(
                    part.Results.Select(one =>
                        KeyValuePair.Create(one.Key, (Result)((Model)one.Value).In(part.Workspace))
                    )
                );
            }
        }

        if (session.Copies is not null && statement.Options["curve"] is not null)
        {
            // So that the pooled result is made of those models, and not of the one that was kept.
            session.Results = session.Results.Clear();
        }
    }

    private static void RequireSameRows(Table fresh, Table given, string[] fitted)
    {
        if (fresh.RowCount != given.RowCount)
        {
            throw new IpsException(
                $"data= has {Wording.Count(fresh.RowCount, "row")}, "
                    + $"and the model was given {Wording.Count(given.RowCount)}. {Fix}"
            );
        }

        foreach (string name in fitted)
        {
            Column column = fresh.Find(name)
                ?? throw new IpsException(
                    $"data= lacks the model's column {Wording.Quote(name)}, so its rows cannot be checked. "
                        + "Give the whole frame."
                );
            if (FirstDifference(column, given.Find(name)!) is { } row)
            {
                throw new IpsException(
                    $"In row {Wording.Count(row + 1)} of data=, "
                        + $"{Wording.Quote(name)} is not what the model was fitted to. {Fix}"
                );
            }

            if (!IsSame(column, given.Find(name)))
            {
                throw new IpsException(
                    $"In data=, {Wording.Quote(name)} has other levels or labels than the model was fitted with. "
                        + "Fit the model again."
                );
            }
        }
    }

    private static void RequireColumns(Table fresh, Table given, Statement statement)
    {
        Expression[] nodes = [.. statement.Expressions.SelectMany(expression => expression.Descendants())];
        IEnumerable<string> used = nodes.Any(node => node is Dot)
            ? given.ColumnNames
            : nodes.OfType<Name>().Select(name => name.Text);
        if (used.FirstOrDefault(name => fresh.Find(name) is null && given.Find(name) is not null) is { } absent)
        {
            throw new IpsException($"data= has no column {Wording.Quote(absent)}. Give the whole frame.");
        }
    }

    private static bool IsSame(Column column, Column? old) =>
        old is not null
        && FirstDifference(column, old) is null
        && column.Problem == old.Problem
        && (column.LevelOrder ?? []).SequenceEqual(old.LevelOrder ?? [])
        && LabelsOf(column).SequenceEqual(LabelsOf(old));

    private static IEnumerable<KeyValuePair<double, string>> LabelsOf(Column column) =>
        (column as NumberColumn)?.Labels ?? Enumerable.Empty<KeyValuePair<double, string>>();

    private static int? FirstDifference(Column column, Column old) =>
        Enumerable
            .Range(0, column.Length)
            .Where(row =>
                (column, old) switch
                {
                    (NumberColumn a, NumberColumn b) => !a.Values[row].Equals(b.Values[row]),
                    (TextColumn a, TextColumn b) => a.Values[row] != b.Values[row],
                    _ => true,
                }
            )
            .Select(row => (int?)row)
            .FirstOrDefault();
}
