using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>An effect statement, which may list several outcomes or groupings.</summary>
internal sealed class EffectListPlan(
    string name,
    Statement statement,
    IReadOnlyList<ModelPlan> plans,
    Scope scope,
    Workspace workspace
) : EstimatePlan(name, statement, scope, workspace)
{
    private readonly EffectPlan[] members = Plan(name, statement, plans, scope, workspace);

    public override Effect Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        Effect[] each = Array.ConvertAll(members, member => member.Estimate(models, onFailure));
        return each is [var only] ? only : new Effect(Statement, each);
    }

    public override IEnumerable<Posed> Questions(IReadOnlyList<ModelPlan> models) =>
        members.SelectMany(member => member.Questions(models));

    private static EffectPlan[] Plan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> plans,
        Scope scope,
        Workspace workspace
    )
    {
        Dictionary<(string, string), Diagnostic> told = [];
        bool isList = statement.HasLists();
        return Array.ConvertAll(statement.Members(), member => new EffectPlan(
            name,
            member,
            plans,
            scope,
            workspace,
            isList ? told : null
        ));
    }
}
