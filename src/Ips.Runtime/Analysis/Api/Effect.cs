using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips;

/// <summary>
/// An effect, estimated by each of its models in each group, arm and point. It is immutable and thread-safe.
/// </summary>
public sealed class Effect : Result
{
    private readonly Workspace workspace;
    private readonly Effect[]? members;

    internal Effect(EffectPlan plan, IReadOnlyList<ResultPart> parts)
        : base(plan.Name, plan.Warnings.AsReadOnly())
    {
        (Estimand, Statement, Parts, workspace) = (plan.Estimand.Name, plan.Statement, parts, plan.Workspace);
        Outcome = string.Join(", ", Statement.Arguments().AsEnumerable());
        Estimates = [.. AllEstimates.Select(one => new EffectEstimate(one, Outcome))];
    }

    /// <summary>The same statement with other answers, such as pooled ones.</summary>
    internal Effect(Effect same, IReadOnlyList<ResultPart> parts)
        : base(same.Name, same.Warnings)
    {
        (Estimand, Statement, Outcome, Parts, workspace) = (
            same.Estimand,
            same.Statement,
            same.Outcome,
            parts,
            same.workspace
        );
        Estimates = [.. AllEstimates.Select(one => new EffectEstimate(one, Outcome))];
    }

    /// <summary>The effects of a statement that lists outcomes or groupings.</summary>
    internal Effect(Statement statement, Effect[] members)
        : base(members[0].Name, [.. members.SelectMany(member => member.Warnings).Distinct()])
    {
        (Estimand, Statement, workspace, this.members) = (
            members[0].Estimand,
            statement,
            members[0].workspace,
            members
        );
        Outcome = string.Join(", ", statement.Arguments().AsEnumerable());
        Parts = [.. members.SelectMany(member => member.Parts)];
        Estimates = [.. members.SelectMany(member => member.Estimates)];
    }

    /// <summary>Such as <c>ate</c> or <c>lqte</c>.</summary>
    public string Estimand { get; }

    /// <summary>The outcome's name or expression. For a time it is followed by the event.</summary>
    public string Outcome { get; }

    /// <summary>By outcome and grouping if there are several, then by model, group, arm and point.</summary>
    public IReadOnlyList<EffectEstimate> Estimates { get; }

    internal Statement Statement { get; }

    internal override IReadOnlyList<Effect> Members => members ?? [this];

    /// <summary>A model's estimate, for an effect that has only one.</summary>
    /// <exception cref="IpsException">The effect does not use that model, or has several estimates.</exception>
    public EffectEstimate this[string model] => Find(model);

    /// <summary>A model's estimate at a quantile, an outcome value or a time.</summary>
    /// <exception cref="IpsException">There is no such model or point, or there are several groups or arms.</exception>
    public EffectEstimate this[string model, double at] => Find(model, at);

    /// <summary>One estimate. Leave out whatever the effect has only one of.</summary>
    /// <exception cref="IpsException">No estimate fits, or several do.</exception>
    public EffectEstimate Find(string? model = null, double? at = null, string? group = null, string? arm = null)
    {
        RequireOneQuestion("Choose from Estimates by Outcome and By.");
        EffectEstimate[] found = Lookup.By(Estimates, one => one.Model, model, "model");
        found = Lookup.By(found, one => one.Group, group, "group");
        return Lookup.At(Lookup.By(found, one => one.Arm, arm, "arm"), one => one.At, at);
    }

    /// <summary>
    /// A new copy of the covariance matrix of one model's estimates, in their order, from the bootstrap if there is
    /// one.
    /// Leave out the model if there is only one.
    /// </summary>
    /// <exception cref="IpsException">
    /// The effect does not use that model, or uses several and none is named.
    /// </exception>
    public double[,] Covariance(string? model = null)
    {
        RequireOneQuestion("For a covariance, estimate one of them alone.");
        return Lookup.By(Parts, part => part.Model.Name, model, "model")[0].Covariance();
    }

    /// <summary>
    /// Bounds a plain <c>ate</c>, <c>att</c> or <c>atu</c> under a hidden confounder of each strength Γ.
    /// </summary>
    /// <param name="gamma">Factors by which it may change the odds of treatment.</param>
    /// <param name="bootstrap">The draws for intervals round the bounds, or 0 for none.</param>
    /// <param name="level">The intervals' confidence level.</param>
    /// <param name="seed">Fixes the draws.</param>
    /// <param name="options">How the work runs.</param>
    /// <exception cref="IpsException">The effect is of another kind, or a number is out of range.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Sensitivity Sensitivity(
        IEnumerable<double> gamma,
        int bootstrap = 0,
        double level = 0.95,
        long seed = 1,
        ComputeOptions? options = null
    )
    {
        if (level is not (> 0 and < 1))
        {
            throw new IpsException("The level must be between 0 and 1, such as 0.95.");
        }

        (string, Expression?)[] draws =
            bootstrap == 0
                ? []
                :
                [
                    ("bootstrap", Nodes.Number(bootstrap)),
                    ("level", Nodes.Number(level)),
                    ("seed", Nodes.Number(seed)),
                ];
        var settings = OptionSet.Checked(
            Nodes.Options([("gamma", Nodes.List(gamma)), .. draws]),
            StatementShapes.Of("sensitivity")
        );
        return new SensitivityPlan("", settings, new Scope(), workspace.ForCall(options)).Estimate(this);
    }

    private void RequireOneQuestion(string fix)
    {
        if (members is not null)
        {
            throw new IpsException($"Effect {Name} has several outcomes or groupings. {fix}");
        }
    }
}
