using Ips.Lang.Diagnostics;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class KeepStep : Step
{
    public override bool NeedsData => true;

    public override void Run(Bound bound, Session session)
    {
        Table kept = session.Scope.Filter(bound.Statement.Subject!);
        session.Transcript.DataSteps.Add(
            $"keep {bound.Statement.Subject} kept {Wording.Count(kept.RowCount)} of "
                + $"{Wording.Count(session.Scope.Table!.RowCount, "row")}."
        );
        RowTrail trail = RowTrail.Of(session.Scope);
        session.SetTable(kept);
        session.Scope = session.Scope with
        {
            Trail = trail.Then(RowChange.Condition, session.Scope, bound.Statement.Subject),
        };
    }
}
