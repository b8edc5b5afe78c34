using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class BalanceStep : Step
{
    public override bool MakesResult => true;

    public override bool RunsOnEachCopy => true;

    public override void Bind(Bound bound, Binder binder)
    {
        binder.Declare<Balance>(bound.Statement);
        StudyRules.RequireAlike(bound.Statement.Models[0], binder.Models(bound.Statement));
        ModelPlan.WeightOf(bound.Statement.Options);
        TableRequest.AsksTableOne(bound.Statement.Options);
        RequireNameInSimulation(bound, binder);
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        Groups? GroupsOf(ModelPlan model) =>
            GroupInputs.OfBalance(statement.Options["by"], model, model.ScopeNow(session.Scope, session.Workspace));

        Array.ForEach(PlansOf(statement, session), model => model.WarnOfLaterKeep(session.Scope, session.Warn));
        Groups?[] groups = Array.ConvertAll(PlansOf(statement, session), GroupsOf);
        Characteristic[][] added = Array.ConvertAll(PlansOf(statement, session), model =>
            Characteristic.Of(statement.Options, model, session.Scope, session.Workspace)
        );
        if (session.ModelsOf(statement) is [_, ..] models)
        {
            Array.ForEach(models, model =>
                model.RequireOneCopy("a balance table, now that a data statement has ended them")
            );
            session.Add(
                new Balance(
                    statement.Name?.Text ?? "",
                    models,
                    ModelPlan.WeightOf(statement.Options),
                    groups,
                    session.Workspace
                )
                {
                    Layout = new BalanceLayout(
                        TableRequest.AsksTableOne(statement.Options),
                        statement.Options["by"],
                        added
                    ),
                }
            );
        }
    }
}
