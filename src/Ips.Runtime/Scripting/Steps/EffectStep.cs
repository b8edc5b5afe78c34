using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class EffectStep : EstimateStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Effect>(bound.Statement);
        Array.ForEach(bound.Statement.Members(), member => EffectRules.Resolve(member, binder.Models(bound.Statement)));
    }

    protected override EstimatePlan Plan(Statement statement, ModelPlan[] models, Session session) =>
        new EffectListPlan(statement.Name!.Text, statement, models, session.Scope, session.Workspace);
}
