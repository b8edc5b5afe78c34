using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class SensitivityStep : Step
{
    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        var name = (Name)bound.Statement.Subject!;
        binder.Declare<Sensitivity>(bound.Statement);
        bound.Source = binder.Find(name, "effects", "effect");
        SensitivityPlan.RequirePlain(bound.Source, name.Text);
        RequireNameInSimulation(bound, binder);
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        Array.ForEach(PlansOf(bound.Source!, session), SensitivityPlan.RequireSuitable);
        session.SeedOf(statement);
        var plan = new SensitivityPlan(
            statement.Name?.Text ?? "",
            statement.Options,
            session.Constants,
            session.Workspace
        );
        if (session.Results.GetValueOrDefault(((Name)statement.Subject!).Text) is Effect effect)
        {
            session.Add(plan.Estimate(effect));
        }
    }
}
