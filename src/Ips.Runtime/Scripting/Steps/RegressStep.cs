using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Design;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class RegressStep : EstimateStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Regression>(bound.Statement);
        Array.ForEach(binder.Models(bound.Statement), model =>
            StudyRules.RequireRegression(bound.Statement, model.Name, model.Spec)
        );
        RegressionRules.RefuseIdleOptions(bound.Statement, binder.Models(bound.Statement));
        var terms = RegressionTerms.Of(bound.Statement.Terms!, call =>
            !binder.Options.Functions.ContainsKey(call.Function)
        );
        TermExpander.Expand(terms.Ordinary, NamedTerms.None, null);
    }

    protected override EstimatePlan Plan(Statement statement, ModelPlan[] models, Session session) =>
        new RegressionPlan(statement.Name!.Text, statement, models, session.Scope, session.Workspace);
}
