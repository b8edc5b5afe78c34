using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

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
        (int draws, long? seed) = (
            session.Constants.Whole(bound.Statement.Options, "draws", 1, 10_000_000) ?? 1000,
            session.SeedOf(bound.Statement)
        );
        Array.ForEach(PlansOf(bound.Statement, session), SpecificationTest.RequireSuitable);
        if (session.ModelsOf(bound.Statement) is [_, ..] models)
        {
            session.Add(
                new SpecificationTest(bound.Statement.Name?.Text ?? "", models, draws, seed, session.Workspace)
            );
        }
    }
}
