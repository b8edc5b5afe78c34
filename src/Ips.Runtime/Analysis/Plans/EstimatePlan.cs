using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// A statement that estimates something with each of its models. Making one finds every error that needs no fit.
/// The members of a list share <paramref name="told"/>, so that a warning which they have in common is given once.
/// </summary>
internal abstract class EstimatePlan(
    string name,
    Statement statement,
    Scope scope,
    Workspace workspace,
    Dictionary<(string, string), Diagnostic>? told = null
)
{
    public string Name => name;

    public Statement Statement => statement;

    public OptionSet Options => statement.Options;

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>For options, where no column can be meant.</summary>
    public Scope Constants => scope with { Table = null, Random = null };

    public Workspace Workspace => workspace;

    /// <summary>One for each model.</summary>
    protected Inquiry[] Inquiries { get; init; } = [];

    /// <summary>In the order of the result's parts.</summary>
    public virtual IEnumerable<Posed> Questions(IReadOnlyList<ModelPlan> models) =>
        models.Zip(Inquiries, (model, inquiry) => new Posed(name, model, inquiry.Question));

    /// <summary>
    /// With <paramref name="onFailure"/>, a model that gives no estimate is left out, unless none gives one.
    /// </summary>
    public abstract Result Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null);

    protected void Warn(string code, string message)
    {
        Diagnostic warning = told?.GetValueOrDefault((code, message))
            ?? workspace.Announce(code, $"{statement.Keyword} {name}: {message}");
        told?.TryAdd((code, message), warning);
        Warnings.Add(warning);
    }

    /// <summary>For a trouble that each of its models may have.</summary>
    private void WarnOnce(string code, string message)
    {
        if (!Warnings.Exists(earlier => earlier.Code == code))
        {
            Warn(code, message);
        }
    }

    public EstimateInputs InputsOf(ModelPlan model, Func<int, bool>? needed = null)
    {
        model.WarnOfLaterKeep(scope, Warn);
        RequireItsCopy(model);
        Scope rows = model.ScopeNow(scope, workspace) with { Warn = Warn };
        new OutcomeUses(statement, model, rows.Table!, workspace.History.Lineage).Raise(WarnOnce);
        return new EstimateInputs(statement, model, rows, workspace, needed);
    }

    /// <summary>For a result whose name does not say whom it is for.</summary>
    protected Population Among(ModelPlan model)
    {
        Population target = model.Spec.HasHistory ? Population.Everyone : model.Options.Target;
        if (!model.HasScore)
        {
            return Options.Among() ?? target;
        }

        if (Options.Among() is null && target != Population.Everyone)
        {
            Warn(
                "other-population",
                $"Model {model.Name} was fitted for {target.People}, but this result is for everyone, "
                    + "which is the default. "
                    + $"Add among={target.Name} to follow the model, or among=all to confirm it."
            );
        }

        return Options.Among() ?? Population.Everyone;
    }

    /// <summary>
    /// Imputing without the outcome or the treatment makes the filled values unrelated to them, and leaves confounding
    /// in.
    /// </summary>
    private void RequireItsCopy(ModelPlan model)
    {
        if (model.Imputed is not null && !ReferenceEquals(model.Imputed, workspace.Imputed))
        {
            throw Evaluator.Mistake(
                $"Model {model.Name} was fitted to imputed copies, which a later data statement ended. "
                    + "Put this statement before that one."
            );
        }

        if (workspace.Imputed is not { Columns: { } used, Filled.Count: > 0 } || model.Imputed is null)
        {
            return;
        }

        Table rows = model.RowsNow(workspace);
        bool WasUsed(string name) =>
            used.Any(column =>
                column == name
                || workspace.History.Lineage.DependsOn(rows, name, column)
                || workspace.History.Lineage.DependsOn(rows, column, name)
            );

        IEnumerable<Name> roles = statement
            .Outcomes()
            .Append(model.Spec.Left)
            .Append(model.Spec.Instrument)
            .SelectMany(role => role?.Names() ?? []);
        if (
            roles
                .Select(name => name.Text)
                .Distinct()
                .Where(name => rows.Find(name) is not null && !WasUsed(name))
                .ToArray()
            is [_, ..] omitted
        )
        {
            WarnOnce(
                "imputed-without",
                $"The imputation did not use {Wording.List(omitted)}, so the filled values are unrelated to "
                    + $"{(omitted.Length > 1 ? "them" : "it")} and the estimate is biased. "
                    + "Put the treatment and the outcome among the terms of impute."
            );
        }
    }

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

        foreach (ResultPart part in parts)
        {
            part.Model.Plan.Study.WarnOfWeights(part, Warn);
            part.Details.Cautions.ForEach(caution =>
                Warn(caution.Code, $"With model {part.Model.Name}, {caution.Message}")
            );
            CountWarnings.Raise(part, Warn);
            DrawWarnings.Raise(part.Model, part.Set.Bootstrap, Warn);
        }

        return parts;
    }
}
