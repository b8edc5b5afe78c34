using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Results.Warnings;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Results.Plans;

/// <summary>An effect by one model, with a check of its weights in each group and a true value for each point.</summary>
internal sealed record EffectPart(Model Model, ModelEffect Numbers, IReadOnlyList<WeightCheck> Checks, double[]? Truth)
{
    public EffectRequest Request => Numbers.Request;
}

/// <summary>An effect statement in numbers, for each of its models.</summary>
internal sealed class EffectPlan : EstimatePlan
{
    private const int MostBandPoints = 1000;

    private readonly (EffectRequest Request, double[]? Truth)[] requests;
    private readonly Scope scope;

    public EffectPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace
    )
        : base(name, statement, workspace)
    {
        this.scope = scope;
        (Estimand, Population) = EffectRules.Resolve(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        requests = [.. models.Select(model => Request(InputsOf(model, scope)))];
    }

    public Estimand Estimand { get; }

    public Population Population { get; }

    public Expression Outcome => Statement.Outcomes()[0];

    private Statistic Statistic => Estimand.Statistic;

    public bool IsMadeOf(Func<string, bool> kind) => Statement.IsMadeOf(kind, scope);

    public override Effect Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<EffectPart> parts = ForEach(models, onFailure, (model, index, compute) =>
        {
            (EffectRequest request, double[]? truth) = requests[index];
            var weighting = new ArmWeighting(model.Score, request.Population, request.Filter, compute);
            var numbers = ModelEffect.Of(weighting, request, Workspace.Repeater, compute);
            WeightCheck[] checks =
            [
                .. Groups.Each(request.Groups).Select(group => WeightCheck.Of(weighting, group, model.BalanceColumns)),
            ];
            return new EffectPart(model, numbers, checks, truth);
        });
        EffectWarnings.Raise(this, parts, Warn);
        return new Effect(this, parts);
    }

    private (EffectRequest, double[]?) Request(EstimateInputs inputs)
    {
        (ModelPlan model, Scope rows) = (inputs.Model, inputs.Scope);
        EffectRules.RequireArms(model, Population);
        double[] at = Points(rows),
            outcome = OutcomeOf(inputs);
        RowFilter filter = inputs.Filter();
        var request = new EffectRequest(Statistic, Population, outcome, at)
        {
            Events = Statistic.Axis == Axis.Times ? inputs.Events() : null,
            Contrast = Options.Contrast(),
            Groups = EstimateInputs.GroupsOf(Options["by"], model, rows, filter.IsPresent),
            Filter = filter,
            Adjust = Adjustment(inputs),
            Bandwidth = BandwidthRule(rows),
            Uniform = Options.Word("band") == "uniform",
            Uncertainty = Options.Uncertainty(rows, Workspace),
        };
        if (LearnerChoice.Of(Options, Workspace.Learners) is { } learner)
        {
            request = request with { Adjust = CrossFitted(learner, request, model.Sample) };
        }

        int count = (request.Groups?.Labels.Count ?? 1) * (model.Sample.Arms - 1) * at.Length;
        return (request, inputs.Truth(count, "by group, arm and then point"));
    }

    private double[] OutcomeOf(EstimateInputs inputs)
    {
        if (Statistic.Axis == Axis.Times)
        {
            return inputs.Times();
        }

        if (Options.Contrast().NeedsShares && Statistic.Axis == Axis.None)
        {
            return inputs.Outcome(
                value => value is >= 0 and <= 1,
                "an odds ratio needs an outcome from 0 to 1. Use a condition as the outcome, or contrast=ratio."
            );
        }

        return inputs.Outcome(Options.Family());
    }

    private double[] Points(Scope rows)
    {
        double[] at = Statistic.Axis switch
        {
            Axis.None => [double.NaN],
            Axis.Quantiles => Options.Quantiles(rows) ?? [0.25, 0.5, 0.75],
            Axis.Times => Options.Points(rows, time => time >= 0, "times that are not negative.")!,
            _ => Options.Points(rows, _ => true, "")!,
        };
        if (at.Length > MostBandPoints && Options.Word("band") == "uniform")
        {
            throw Evaluator.Mistake(
                $"at= has more than {Wording.Count(MostBandPoints)} points, the limit for a uniform band. Give fewer.",
                Options["at"]!
            );
        }

        return at;
    }

    private OutcomeModel? Adjustment(EstimateInputs inputs)
    {
        if (Statement.TermsOf("adjust", inputs.Scope, inputs.Model.Frame.Reserved) is not { } plan)
        {
            return null;
        }

        Regressors terms = inputs.Regressors(plan, "adjust=", Options["adjust"]!, inputs.Scope);
        return new OutcomeModel(terms, Options.Family());
    }

    private CrossFittedModel CrossFitted(ICrossFitter learner, EffectRequest request, Sample sample)
    {
        (OutcomeModel linear, RowFilter filter) = (request.Adjust!, request.Filter);
        IReadOnlyList<string> names = sample.Instrument is null ? sample.ArmNames : ["unassigned", "assigned"];
        foreach ((int arm, string name) in names.Index())
        {
            if (DoublyRobustMean.NeedsModel(arm, Population, filter))
            {
                CrossFittedModel.RequireSize(row => sample.Modelled[row] == arm && filter.IsPresent(row), name, sample);
            }
        }

        // The terms come first, so that the outcome orders only rows that are otherwise alike.
        Matrix[] columns = [linear.Terms.Design, .. request.Columns];
        long seed = request.Uncertainty.Seed;
        Folds folds = Folds.Of(sample, columns, filter.IsPresent, seed);
        return new CrossFittedModel(linear.Terms, linear.Family, learner, folds, seed);
    }

    /// <summary>An outcome with two values has no density, and so no bandwidth.</summary>
    private Func<double[], double> BandwidthRule(Scope rows)
    {
        Func<double[], double> rule = NamedBandwidth(rows);
        return outcome => EffectWarnings.IsTwoValued(outcome) ? double.NaN : rule(outcome);
    }

    private Func<double[], double> NamedBandwidth(Scope rows)
    {
        string? word = Options["bandwidth"] switch
        {
            null => "nrd0",
            Name name when !rows.Parameters.ContainsKey(name.Text) => name.Text,
            var node => rows.Evaluate(node).Column is Data.TextColumn ? rows.Text(node, "bandwidth=") : null,
        };
        if (word is null)
        {
            double width = rows.Number(Options, "bandwidth", number => number > 0, "positive")!.Value;
            return _ => width;
        }

        return Bandwidth.Rules.GetValueOrDefault(word)
            ?? throw Evaluator.Mistake(
                $"bandwidth= is a number or a rule, and {Wording.Quote(word)} is neither. "
                    + Suggestions.For(word, Bandwidth.Rules.Keys, "rules"),
                Options["bandwidth"]!
            );
    }
}
