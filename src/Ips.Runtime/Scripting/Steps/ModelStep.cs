using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ModelStep : Step
{
    public override bool NeedsData => true;

    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Model>(bound.Statement);
        ModelPlan.WeightOf(bound.Statement.Options);
        TermExpander.Expand(bound.Statement.Formula!.Right, NamedTerms.None, null);
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        ModelPlan plan = session.PlanModel(
            statement.Name!.Text,
            statement.Formula!,
            session.Scope,
            EffectsThatDrop(statement)
        );
        session.Workspace.History = session.Workspace.History.WithModel(plan);
        Model? model = session.IsDry ? null : plan.Fit(session.Workspace);
        if (model is not null)
        {
            session.Add(model);
        }

        session.Scope = session.Scope with
        {
            Models = session.Scope.Models.SetItem(plan.Name, new ScoredModel(plan, model)),
        };
        session.Plans = session.Plans.SetItem(plan.Name, plan);
    }

    /// <summary>
    /// The rows that one effect keeps with <c>observed=</c> must not be dropped for another. That other then reports its
    /// missing outcomes.
    /// </summary>
    private static IEnumerable<Statement> EffectsThatDrop(Statement model)
    {
        static bool IsObserved(Statement effect) => effect.Options["observed"] is not null;

        string[] kept = [.. model.Effects.Where(IsObserved).SelectMany(effect => effect.OutcomeNames())];
        return model.Effects.Where(effect => IsObserved(effect) || !effect.OutcomeNames().Intersect(kept).Any());
    }
}
