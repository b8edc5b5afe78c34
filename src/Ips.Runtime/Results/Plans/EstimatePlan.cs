using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Results.Plans;

/// <summary>A statement that estimates something with each of its models. Making one finds every error that needs no fit.</summary>
internal abstract class EstimatePlan(string name, Statement statement, Workspace workspace)
{
    public string Name => name;

    public Statement Statement => statement;

    public OptionSet Options => statement.Options;

    public List<Diagnostic> Warnings { get; } = [];

    public Workspace Workspace => workspace;

    /// <summary>With <paramref name="onFailure"/>, a model that gives no estimate is left out, unless none gives one.</summary>
    public abstract Result Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null);

    protected void Warn(string code, string message) =>
        workspace.Into(Warnings)(code, $"{statement.Keyword} {name}: {message}");

    protected EstimateInputs InputsOf(ModelPlan model, Scope scope) =>
        new(
            statement,
            model,
            scope with
            {
                Table = model.RowsNow(workspace),
                Random = null,
                Warn = Warn,
            },
            workspace.Compute
        );

    protected List<T> ForEach<T>(
        IReadOnlyList<Model> models,
        Action<IpsException>? onFailure,
        Func<Model, int, Compute, T> estimate
    )
    {
        List<T> parts = [];
        foreach ((int index, Model model) in models.Index())
        {
            try
            {
                parts.Add(
                    estimate(model, index, workspace.Compute.Within($"{statement.Keyword} {name}, {model.Name}"))
                );
            }
            catch (IpsException error) when (onFailure is not null && (parts.Count > 0 || index < models.Count - 1))
            {
                onFailure(error);
            }
        }

        return parts;
    }
}
