using Ips.Runtime.Kernels;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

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
            throw new IpsException(
                "A balance table inside simulate is not printed. Name it for C# to read, as in balance b = m, or move it outside the block."
            );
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
