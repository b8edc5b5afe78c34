using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Kernels;
using Ips.Runtime.Results.Plans;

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
        var plan = new ModelPlan(statement.Name!.Text, statement.Formula!, session.Scope, session.Workspace, statement.Effects);
        if (!session.IsDry)
        {
            session.Add(plan.Fit(session.Workspace));
        }

        session.Plans = session.Plans.SetItem(plan.Name, plan);
    }
}

internal sealed class EffectStep : Step
{
    public override bool NeedsData => true;

    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Effect>(bound.Statement);
        EffectPlan.Resolve(bound.Statement, binder.Models(bound.Statement));
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        ModelPlan[] plans = [.. statement.Models.Select(name => session.Plans.GetValueOrDefault(name.Text)).OfType<ModelPlan>()];
        if (plans.Length == 0)
        {
            return;
        }

        session.SeedOf(statement);
        var plan = new EffectPlan(statement.Name!.Text, statement, plans, session.Scope, session.Workspace);
        if (!session.IsDry)
        {
            // In a repetition, a model that fails must not take the others with it.
            session.Add(plan.Estimate(session.ModelsOf(statement), session.IsRepetition ? error => session.Warn(Numerics.Draw.Failed, error.Message) : null));
        }
    }
}

internal sealed class BalanceStep : Step
{
    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Balance>(bound.Statement);
        binder.Models(bound.Statement);
        ModelPlan.WeightOf(bound.Statement.Options);
        if (binder.InSimulation && bound.Statement.Name is null)
        {
            throw new IpsException("A balance table inside simulate is not printed. Name it for C# to read, as in balance b = m, or move it outside the block.");
        }
    }

    public override void Run(Bound bound, Session session)
    {
        WeightFunction? weight = ModelPlan.WeightOf(bound.Statement.Options);
        if (session.ModelsOf(bound.Statement) is [_, ..] models)
        {
            session.Add(new Balance(bound.Statement.Name?.Text ?? "", models, weight, session.Workspace));
        }
    }
}

internal sealed class TestStep : Step
{
    public override bool MakesResult => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<SpecificationTest>(bound.Statement);
        binder.Models(bound.Statement);
    }

    public override void Run(Bound bound, Session session)
    {
        (int draws, long? seed) = (session.Constants.Whole(bound.Statement.Options, "draws", 1, 10_000_000) ?? 1000, session.SeedOf(bound.Statement));
        if (session.ModelsOf(bound.Statement) is [_, ..] models)
        {
            session.Add(new SpecificationTest(bound.Statement.Name?.Text ?? "", models, draws, seed, session.Workspace));
        }
    }
}
