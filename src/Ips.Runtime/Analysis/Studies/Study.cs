using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Events;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>Two arms, or several, with a weight for each row, as <c>balance</c> compares them.</summary>
/// <param name="Weighting">The weights.</param>
/// <param name="Group">Its rows, and its label.</param>
/// <param name="Columns">The covariates, on the weighting's rows.</param>
/// <param name="Rows">Those rows among the frame's. Null means all.</param>
internal sealed record Slice(
    ArmWeighting Weighting,
    Subgroup Group,
    IReadOnlyList<BalanceColumn> Columns,
    int[]? Rows = null
)
{
    public Slice OfInstrument() =>
        this with
        {
            Weighting = Weighting.OfInstrument,
            Columns = [.. Columns.Select(column => column.ByInstrument(Weighting.Sample))],
        };
}

/// <summary>
/// A kind of study on one model's rows: how they are read, fitted, asked, checked and described. Its defaults are
/// those of one treatment for each row.
/// </summary>
internal abstract class Study(ModelPlan plan)
{
    public abstract ModelFrame Frame { get; }

    /// <summary>What is sampled, resampled and has an influence.</summary>
    public abstract Sample Sample { get; }

    /// <summary>The rows that an outcome is read from.</summary>
    public virtual Table Rows => Frame.Rows;

    /// <summary>Those rows' sampling weights over their sum.</summary>
    public virtual double[] RowMass => Frame.Mass;

    /// <summary>On those rows.</summary>
    public virtual Arms Treatment => Frame.Treatment;

    /// <summary>Whether it fits one score, with coefficients.</summary>
    public virtual bool HasScore => Spec.Shape.HasScore;

    /// <summary>What the sample's rows are.</summary>
    public virtual string Unit => "row";

    /// <summary>What the labels of its own slices are, if it has any.</summary>
    public virtual string? SlicedBy => null;

    /// <summary>What a model's plot shows.</summary>
    public virtual string Shown => HasScore ? "Propensity scores in each arm" : "The weights in each arm";

    /// <summary>Which value is treated, in the data's own words.</summary>
    public virtual string Coding =>
        $"Treated: {Treatment.Name} = {Wording.List(Treatment.Values.Skip(1), "or")}; control: {Treatment.Values[0]}."
        + (Frame.Instrument is { } instrument ? $" Assigned: {instrument.Name} = {instrument.Values[1]}." : "");

    protected ModelPlan Plan => plan;

    protected ModelSpec Spec => plan.Spec;

    public static Study Of(ModelPlan plan, Scope scope, IEnumerable<Statement> effects) =>
        plan.Spec.Design switch
        {
            ModelDesign.Single when plan.Spec.IsDose => new DoseStudy(plan, scope, effects),
            ModelDesign.Single => new PlainStudy(plan, scope, effects),
            ModelDesign.Did => new AdoptionStudy(plan, scope),
            _ => new HistoryStudy(plan, scope),
        };

    public abstract WeightFit Fit(KernelCache kernels, Compute compute);

    public abstract Inquiry Inquire(EffectPlan effect);

    public virtual void WarnOfFit(Model model, Warn warn) => ModelWarnings.Raise(model, warn);

    /// <summary>Of the weights that an estimate uses, in each of its groups.</summary>
    public virtual WeightCheck[] Check(Model model, EstimateRequest request, ArmWeighting weighting, Compute compute) =>
        [
            .. Groups
                .Each(request.Groups)
                .Select(group => WeightCheck.Of(weighting, group, Spec.IsPlain ? model.Covariates.ToCompare : [])),
        ];

    public virtual void WarnOfWeights(ResultPart part, Warn warn) =>
        WeightWarnings.Raise(part.Model, part.Question.Population, part.Checks, warn);

    /// <summary>That of Cox's model.</summary>
    public virtual void CheckFollowUp(FollowUp followUp, RowFilter filter, Question question, Warn warn) { }

    public virtual Slice[] Slices(Model model, Groups? groups, Compute compute)
    {
        var weighting = ArmWeighting.Of(model.Fitted, compute);
        return Array.ConvertAll(Groups.Each(groups), group => new Slice(weighting, group, model.Covariates.ToCompare));
    }

    /// <summary>Sentences for a model's summary, beyond those of a plain one.</summary>
    public virtual IEnumerable<string> Facts(Model model) => [];

    /// <summary>The same for a methods paragraph.</summary>
    public virtual string? Prose(Bibliography sources) => null;

    /// <summary>The frame's rows, as a score takes them.</summary>
    protected Sample FrameSample(int[]? clusters, Strata? strata = null) =>
        new(
            Frame.Design.Values,
            Frame.Design.Names,
            Frame.Treatment.OfRow,
            Frame.Instrument?.OfRow,
            new SamplingDesign(Frame.Mass, clusters) { Strata = strata }
        )
        {
            Balance = Frame.Balance?.Values,
            BalanceNames = Frame.Balance?.Names ?? [],
            ArmNames = Frame.Treatment.Count switch
            {
                1 => ["all"],
                2 => ["control", "treated"],
                _ => [.. Frame.Treatment.Labels.Select(Wording.Quote)],
            },
        };

    /// <summary>
    /// The same with the model's own clusters and strata. <paramref name="whole"/> has the table that it was given.
    /// </summary>
    protected Sample SurveySample(Scope whole) =>
        FrameSample(Frame.Clusters?.OfRow, SurveyStrata.Of(Spec, Frame, whole));

    protected void RequireCovariates(Warn warn)
    {
        DesignMatrix balanced = Frame.Balance ?? Frame.Design;
        if (Spec.Shape.HasKernel && balanced.Columns is [{ IsIntercept: true }])
        {
            throw UsableColumns.NothingToBalance();
        }

        if (Spec.Shape.HasKernel && Plan.Options.Weight.Doubt(balanced.Values) is { } doubt)
        {
            warn("sparse-kernel", doubt);
        }
    }

    protected PanelLayout RequirePanel(Scope scope) =>
        scope.Panel
        ?? throw Evaluator.Mistake(
            $"{Spec.Kind} needs long data that are declared as a panel. "
                + "Put a statement such as panel id | time=year before the model. "
                + "From C#, use Model.FitPanel.",
            Spec.Settings["design"]!
        );
}
