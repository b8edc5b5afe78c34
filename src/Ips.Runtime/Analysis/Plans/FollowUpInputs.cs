using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Events;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>Reads the times and events of a statement, on the rows that have them.</summary>
internal sealed class FollowUpInputs(Statement statement, Scope scope)
{
    /// <summary>What the event and any competing one are, in the data's own words.</summary>
    public (string Event, string? Competing) Meaning { get; private set; }

    /// <summary>
    /// <paramref name="numbers"/> reads a time, and <paramref name="at"/> are the times that are asked for.
    /// </summary>
    public FollowUp Read(Func<Expression, double[]> numbers, double[] at)
    {
        (Expression? entry, Expression[] outcomes) = (statement.Entry(), statement.Outcomes());
        double[][] times = TiedTimes.Merge([.. new[] { outcomes[0], entry }.OfType<Expression>().Select(numbers)], at);
        (double[] events, string meaning) = Arms.Events(outcomes[1], scope);
        (double[]? competing, string? rival) = statement.Competing() is { } other ? Arms.Events(other, scope) : default;
        Meaning = (meaning, rival);
        if (
            entry is not null
            && Vectors.Where(events.Length, row => !(times[0][row] > times[1][row])) is [int early, ..] all
        )
        {
            string others = all.Length > 1 ? $"; so too in {Wording.Count(all.Length - 1, "more row")}" : "";
            throw Evaluator.Mistake(
                $"In row {Row(early)} the exit {outcomes[0]} is {Wording.Number(times[0][early], 7)}, "
                    + $"which is not after the entry {entry}, "
                    + $"{Wording.Number(times[1][early], 7)}{others}. "
                    + "The order is entry, exit, event. Correct such rows, "
                    + "or leave them out with keep before the model.",
                entry
            );
        }

        if (
            competing is not null
            && Vectors.Where(events.Length, row => events[row] + competing[row] > 1) is [int both, ..]
        )
        {
            throw Evaluator.Mistake(
                $"Row {Row(both)} has both the event and a competing one, but only the first to happen can end a row. "
                    + $"If the event came first, write competing=({statement.Competing()}) & !({outcomes[1]}).",
                statement.Competing()!
            );
        }

        return new FollowUp(entry is null ? null : times[1], times[0], events, competing);
    }

    /// <summary>
    /// For a curve whose event is one value of a status that has more. Censoring the others overstates the risk.
    /// </summary>
    public void WarnOfOtherEndings(Lineage lineage)
    {
        Expression counted = statement.Outcomes()[1];
        if (
            statement.Options["competing"] is not null
            || StatusIn(counted, scope.Table!, lineage) is not var (status, rows)
        )
        {
            return;
        }

        var values = new ArmValues(status, "event", scope with { Table = rows });
        double[] events = Arms.Events(counted, scope with { Warn = (_, _) => { } }).Values;
        int[] censored = [.. values.Codes.Where((code, row) => code >= 0 && events[row] == 0).Distinct().Order()];
        if (censored.Length < 2)
        {
            return;
        }

        // The example is the last other value that is not labelled as censoring.
        int[] meanings = LabelWords.OfEvent.Meanings(Array.ConvertAll(Vectors.Indices(values.Count), values.Label));
        int other = censored.OrderBy(level => meanings[level] >= 0).Last();
        string arguments = string.Join(", ", statement.Arguments().AsEnumerable());
        scope.Warn(
            "competing-events",
            $"{status} has the values {values.Listed}, and all but {counted} count as censored. If one of them rules "
                + $"the event out, as death does, that overstates the risk: use risk({arguments}) with an option such "
                + $"as competing={values.Condition(other)}. If none does, confirm that with competing=false."
        );
    }

    /// <summary>
    /// The one column that an event compares with some values, here or in a <c>let</c>, and the rows as they were then.
    /// Two columns, as in <c>exit == death_date</c>, are no status.
    /// </summary>
    private static (Name Status, Table Rows)? StatusIn(Expression counted, Table rows, Lineage lineage)
    {
        if (counted.Names().Where(name => rows.Find(name.Text) is not null).ToArray() is not [var column])
        {
            return null;
        }

        if (
            counted
                .Descendants()
                .Any(node =>
                    node is Chain { Links: [{ Operator.Symbol: "==" or "%in%" }] } chain
                    && chain.Children.Contains(column)
                )
            && new Levels(rows.Find(column.Text)!).Count > 2
        )
        {
            return (column, rows);
        }

        return lineage.Of(rows, column.Text) is { IsOfItsRow: true } made && rows.IsAmong(made.Table)
            ? StatusIn(made.Formula, made.Table.Take(ModelPlan.PositionsIn(made.Table, rows)), lineage)
            : null;
    }

    private string Row(int row) => Wording.Count(scope.Table!.RowNumber(row));
}
