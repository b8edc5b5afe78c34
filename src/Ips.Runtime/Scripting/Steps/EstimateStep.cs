using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>A statement that estimates something with each of its models.</summary>
internal abstract class EstimateStep : Step
{
    public override bool NeedsData => true;

    public override bool MakesResult => true;

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        ModelPlan[] models = PlansOf(statement, session);
        if (models.Length == 0)
        {
            return;
        }

        session.SeedOf(statement);
        EstimatePlan plan = Plan(statement, models, session);
        if (!session.IsDry)
        {
            // In a repetition, a model that fails must not take the others with it.
            Action<IpsException>? onFailure =
                session.IsRepetition && !session.IsCopy ? error => session.Warn(Draw.Failed, error.Message) : null;
            session.Add(plan.Estimate(session.ModelsOf(statement), onFailure));
        }
        else if (models.Length == statement.Models.Length)
        {
            session.Questions = session.Questions.SetItem(plan.Name, [.. plan.Questions(models)]);
        }
    }

    protected abstract EstimatePlan Plan(Statement statement, ModelPlan[] models, Session session);
}
