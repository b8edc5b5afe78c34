using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class SplitStep : Step
{
    private const double MostLostEarly = 0.05;

    /// <summary>The columns that it adds.</summary>
    public static IReadOnlyList<string> Added { get; } = ["unit", "period", "start", "stop", "lost"];

    public override bool NeedsData => true;

    public override void Bind(Bound bound, Binder binder)
    {
        RequiredOption(bound.Statement, "every", "the length of a period");
        EventOf(bound.Statement);
    }

    public override void Run(Bound bound, Session session)
    {
        (Statement statement, Scope scope) = (bound.Statement, session.Scope with { Random = null });
        (Table source, Expression time, Name happened) = (scope.Table!, statement.Subject!, EventOf(statement));
        double every = session.Constants.Number(statement.Options, "every", length => length > 0, "above 0")!.Value;
        RequireFreeNames(scope, statement.Location);
        RequireOneRowEach(scope, statement.Location);
        var followUp = new SplitTimes(
            Times(time, scope),
            Events(happened, scope),
            every,
            source.ColumnNames.Count + Added.Count
        );
        WarnOfEarlyLosses(followUp, session);

        Table table = Rows(followUp, happened.Text, session);
        var panel = new PanelLayout(table, new Name(time.Location, "unit"), new Name(time.Location, "period"))
        {
            Event = happened.Text,
        };
        session.SetTable(table);
        session.Scope = session.Scope with { Panel = panel };
        session.Scope = session.Scope with { Trail = RowTrail.Of(scope).Then(RowChange.Split, session.Scope) };
        session.TellOfData(
            $"Split {time} every {Wording.Number(every)}: a panel of {Wording.Count(panel.UnitCount, "unit")} and "
                + $"{Wording.Count(panel.PeriodCount, "period")}, in {Wording.Count(table.RowCount, "row")}."
        );
    }

    private static Name EventOf(Statement statement) =>
        ColumnName(
            RequiredOption(statement, "event", "the column that says whether the time ended in the event"),
            "event"
        );

    private static void RequireFreeNames(Scope scope, Location at)
    {
        bool IsTaken(string name) =>
            scope.Table!.Find(name) is not null
            || scope.Parameters.ContainsKey(name)
            || scope.Terms.Find(name) is not null;

        if (Added.FirstOrDefault(IsTaken) is { } taken)
        {
            string owner = scope.Table!.Find(taken) is null ? "a param or terms statement" : "a column of the data";
            throw Evaluator.Mistake(
                $"split adds the columns {Wording.List(Added)}, and {Wording.Quote(taken)} already names {owner}. "
                    + "Rename that one.",
                at
            );
        }
    }

    private static void RequireOneRowEach(Scope scope, Location at)
    {
        if (scope.Panel is { } panel && panel.Locate(scope.Table!).UnitCount < scope.Table!.RowCount)
        {
            throw Evaluator.Mistake(
                $"split takes each row for a unit, and this panel already has several rows for one {panel.Unit}. "
                    + "Use the panel as it is, or first keep one row of each unit.",
                at
            );
        }
    }

    private static double[] Times(Expression time, Scope scope)
    {
        double[] times = scope.Numbers(time, "The time of split");
        if (times.Length == 0)
        {
            throw new IpsException("The table has no rows to split.", time.Location);
        }

        if (Array.FindIndex(times, value => !(value > 0 && double.IsFinite(value))) is >= 0 and int row)
        {
            string found = double.IsNaN(times[row]) ? "missing" : Wording.Number(times[row]);
            throw new IpsException(
                $"{time} is {found} in row {Wording.Count(scope.Table!.RowNumber(row))}, and split needs finite times "
                    + $"above 0. Correct such rows, or first leave them out with keep {time} > 0.",
                time.Location
            );
        }

        return times;
    }

    private static double[] Events(Name happened, Scope scope)
    {
        RequireColumn(happened, scope);
        Column column = scope.Rows(happened, asLabels: true);
        if (Vectors.Where(column.Length, column.IsMissing) is [int row, ..])
        {
            throw new IpsException(
                $"The event {happened} is missing in row {Wording.Count(scope.Table!.RowNumber(row))}. "
                    + $"Correct such rows, or first leave them out with keep !missing({happened}).",
                happened.Location
            );
        }

        return Arms.Events(happened, scope).Values;
    }

    private static void WarnOfEarlyLosses(SplitTimes followUp, Session session)
    {
        (int Rows, int Lost)[] periods = followUp.EarlyLosses();
        int[] heavy = Vectors.Where(periods.Length, i => periods[i].Lost > MostLostEarly * periods[i].Rows);
        if (heavy is [int first, ..])
        {
            session.Warn(
                "coarse-periods",
                $"In {Wording.Count(heavy.Length)} of {Wording.Count(periods.Length, "period")}, over 5% of the rows "
                    + $"are lost before the period's end: {Wording.Count(periods[first].Lost)} of "
                    + $"{Wording.Count(periods[first].Rows)} in period {first + 1}. They count as surviving it, "
                    + "which understates risk. Use a smaller every=."
            );
        }
    }

    /// <summary>No <c>label</c> statement has named the new table, so its columns carry their labels.</summary>
    private static Table Rows(SplitTimes followUp, string happened, Session session)
    {
        (Table source, int[] units) = (session.Scope.Table!, followUp.UnitOf);
        NumberColumn Numbers(Func<int, double> value) => new(Vectors.Build(units.Length, value));
        KeyValuePair<string, Column> Repeated(KeyValuePair<string, Column> own)
        {
            Column column =
                own.Key == happened ? Numbers(row => followUp.HasEvent(row) ? 1 : 0) : own.Value.Take(units);
            return new(
                own.Key,
                column with
                {
                    Title = session.Workspace.History.LabelOf(source, own.Key),
                    Identity = new(),
                }
            );
        }

        return new Table(units.Length, source.Columns.Select(Repeated))
            .With("unit", Numbers(row => source.RowNumber(units[row])))
            .With("period", Numbers(row => followUp.PeriodOf[row]))
            .With("start", Numbers(followUp.Start))
            .With("stop", Numbers(followUp.Stop))
            .With("lost", Numbers(row => followUp.IsLost(row) ? 1 : 0));
    }
}
