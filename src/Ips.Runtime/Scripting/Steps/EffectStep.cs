using Ips.Lang.Syntax;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class EffectStep : Step
{
    public override bool NeedsData => true;

    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Effect>(bound.Statement);
        EffectRules.Resolve(bound.Statement, binder.Models(bound.Statement));
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        ModelPlan[] plans =
        [
            .. statement.Models.Select(name => session.Plans.GetValueOrDefault(name.Text)).OfType<ModelPlan>(),
        ];
        if (plans.Length == 0)
        {
            return;
        }

        session.SeedOf(statement);
        var plan = new EffectPlan(statement.Name!.Text, statement, plans, session.Scope, session.Workspace);
        if (!session.IsDry)
        {
            // In a repetition, a model that fails must not take the others with it.
            session.Add(
                plan.Estimate(
                    session.ModelsOf(statement),
                    session.IsRepetition ? error => session.Warn(Numerics.Draw.Failed, error.Message) : null
                )
            );
        }
    }
}
