using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// A statement that estimates something with each of its models. Making one finds every error that needs no fit.
/// </summary>
internal abstract class EstimatePlan(string name, Statement statement, Scope scope, Workspace workspace)
{
    public string Name => name;

    public Statement Statement => statement;

    public OptionSet Options => statement.Options;

    public List<Diagnostic> Warnings { get; } = [];

    public Workspace Workspace => workspace;

    /// <summary>One for each model.</summary>
    protected Inquiry[] Inquiries { get; init; } = [];

    /// <summary>
    /// With <paramref name="onFailure"/>, a model that gives no estimate is left out, unless none gives one.
    /// </summary>
    public abstract Result Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null);

    protected void Warn(string code, string message) =>
        workspace.Into(Warnings)(code, $"{statement.Keyword} {name}: {message}");

    protected EstimateInputs InputsOf(ModelPlan model) =>
        new(statement, model, model.ScopeNow(scope, workspace) with { Warn = Warn }, workspace);

    /// <summary>Each model's answer, with the warnings that all kinds of estimate share.</summary>
    protected List<ResultPart> Answer(IReadOnlyList<Model> models, Action<IpsException>? onFailure)
    {
        List<ResultPart> parts = [];
        foreach ((int index, Model model) in models.Index())
        {
            try
            {
                Compute compute = workspace.Compute.Within($"{statement.Keyword} {name}, {model.Name}");
                parts.Add(new ResultPart(model, Inquiries[index], workspace.Repeater, compute));
            }
            catch (IpsException error) when (onFailure is not null && (parts.Count > 0 || index < models.Count - 1))
            {
                onFailure(error);
            }
        }

        if (parts.Any(part => statement.IsMadeOf(part.Model.Plan.Frame.Uses, scope)))
        {
            EffectWarnings.OutcomeInScore(statement.Outcomes()[0], Warn);
        }

        foreach (ResultPart part in parts)
        {
            WeightWarnings.Raise(part.Model, part.Question.Population, part.Checks, Warn);
            DrawWarnings.Raise(part.Model, part.Set.Bootstrap, Warn);
        }

        return parts;
    }
}
