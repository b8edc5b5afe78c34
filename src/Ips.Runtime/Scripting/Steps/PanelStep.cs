using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class PanelStep : Step
{
    public override bool NeedsData => true;

    public override void Bind(Bound bound, Binder binder) => _ = Columns(bound.Statement);

    public override void Run(Bound bound, Session session)
    {
        (Name unit, Name time) = Columns(bound.Statement);
        RequireColumn(unit, session.Scope);
        RequireColumn(time, session.Scope);
        var panel = new PanelLayout(session.Scope.Table!, unit, time);
        if (panel.SimilarUnits is { } message)
        {
            session.Warn("similar-labels", message);
        }

        session.Scope = session.Scope with { Panel = panel };
        session.TellOfData(Summary(panel, session.Scope.Table!.RowCount));
        if (panel.FirstOddStep is { } odd)
        {
            session.TellOfData(
                $"Note: the times are unevenly spaced ({panel.TimeLabel(odd - 2)}, {panel.TimeLabel(odd - 1)}, "
                    + $"{panel.TimeLabel(odd)}). Lags and event times count periods, whatever their length."
            );
        }
    }

    private static (Name Unit, Name Time) Columns(Statement statement) =>
        (
            ColumnName(statement.Subject!, "unit"),
            ColumnName(RequiredOption(statement, "time", "the column of each row's time"), "time")
        );

    private static string Summary(PanelLayout panel, int rows)
    {
        string balance = panel.IsBalanced
            ? "balanced"
            : $"unbalanced, with {Wording.Count(rows)} of "
                + $"{Wording.Count((long)panel.UnitCount * panel.PeriodCount)} possible rows";
        return $"Panel of {Wording.Count(panel.UnitCount, "unit")} ({panel.Unit}) and "
            + $"{Wording.Count(panel.PeriodCount, "period")} ({panel.Time}, {panel.TimeLabel(0)} to "
            + $"{panel.TimeLabel(panel.PeriodCount - 1)}): {balance}.";
    }
}
