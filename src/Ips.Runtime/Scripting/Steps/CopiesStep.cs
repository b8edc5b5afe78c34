using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Imputation;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class CopiesStep : Step
{
    public override bool NeedsData => true;

    public override bool RunsOnEachCopy => false;

    public override void Bind(Bound bound, Binder binder)
    {
        if (bound.Statement.Subject is not Name)
        {
            throw Evaluator.Mistake(
                "copies takes the column that numbers the copies, as in copies .imp. To make copies here, use impute.",
                bound.Statement.Subject!
            );
        }
    }

    public override void Run(Bound bound, Session session)
    {
        ImputeStep.RequireNoCopies(session);
        (Table[] tables, IReadOnlyList<string> differing) = StackedCopies.Split(
            session.Scope.Table!,
            (Name)bound.Statement.Subject!
        );
        session.Scope = session.Scope with
        {
            Trail = RowTrail.Of(session.Scope).Then(RowChange.Unstacked, new Scope { Table = tables[0] }),
        };
        ImputeStep.Start(session, new ImputedData(tables.Length, differing, null), tables);
        session.TellOfData(
            $"{tables.Length} imputed copies of {Wording.Count(tables[0].RowCount, "row")}. "
                + $"They differ in: {Wording.List(differing, most: 30)}."
        );
    }
}
