using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Events;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>An effect statement in numbers, for each of its models.</summary>
internal sealed class EffectPlan : EstimatePlan
{
    private const int MostBandPoints = 1000;

    public EffectPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace,
        Dictionary<(string, string), Diagnostic>? told
    )
        : base(name, statement, scope, workspace, told)
    {
        Estimand = EffectRules.Resolve(statement, [.. models.Select(model => (model.Name, model.Spec))]);
        Inquiries = [.. models.Select(model => model.Study.Inquire(this))];
    }

    public Estimand Estimand { get; }

    private Statistic Statistic => Estimand.Statistic;

    public override Effect Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<ResultPart> parts = Answer(models, onFailure);
        EffectWarnings.Raise(parts, Warn);
        return new Effect(this, parts);
    }

    /// <summary>Adds what every effect says of itself.</summary>
    public Question Describe(Question question, TermsInUse? adjusters, OutcomeModel? adjust) =>
        question with
        {
            Statistic = Statistic,
            Contrast = Options.Contrast(),
            Adjust = adjusters is null ? null : (adjusters, adjust!.Description),
            IsSeeded = question.IsSeeded || adjust is CrossFittedModel,
        };

    /// <summary>Each arm against the control, under one weight for each row.</summary>
    public Inquiry CompareArms(ModelPlan model, EstimateInputs? given = null)
    {
        EstimateInputs inputs = given ?? InputsOf(model);
        Scope rows = inputs.Scope;
        Population population = Estimand.Population ?? Among(model);
        model.RequirePopulation(population);
        double[] at = Points(rows);
        FollowUp? followUp = Statistic.Axis == Axis.Times ? inputs.FollowUp(at) : null;
        double[] outcome = followUp?.Time ?? OutcomeOf(inputs);
        (Question question, RowFilter filter) = inputs.Common(Statement.Outcomes()[0], population);
        (Regressors Numbers, TermsInUse Terms)? adjust = Adjustment(inputs);
        var request = new EffectRequest(Statistic, population, outcome, at)
        {
            FollowUp = followUp,
            Contrast = Options.Contrast(),
            Groups = inputs.Groups(filter),
            Filter = filter,
            Adjust = adjust is null ? null : new OutcomeModel(adjust.Value.Numbers, Options.Family()),
            Bandwidth = BandwidthRule(rows),
            Uncertainty = question.Uncertainty,
        };
        if (LearnerChoice.Of(Options, Workspace.Learners) is { } learner)
        {
            request = request with { Adjust = CrossFitted(learner, request, model.Sample) };
        }

        int count = (request.Groups?.Labels.Count ?? 1) * (model.Sample.Arms - 1) * at.Length;
        question = Describe(question, adjust?.Terms, request.Adjust) with
        {
            Axis = Statistic.Axis,
            At = at,
            HasSteps = Statistic.HasSteps,
        };
        return new Inquiry(
            question,
            request,
            Options["curve"] is not null ? null : inputs.Truth(count, "by group, arm and then point")
        );
    }

    public double[] OutcomeOf(EstimateInputs inputs)
    {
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

    public (Regressors Numbers, TermsInUse Terms)? Adjustment(EstimateInputs inputs) =>
        Statement.TermsOf("adjust", inputs.Scope, inputs.Model.Frame.Reserved) is { } plan
            ? inputs.Regressors(plan, "adjust=", Options["adjust"]!, inputs.Scope)
            : null;

    private static CrossFittedModel CrossFitted(ICrossFitter learner, EffectRequest request, Sample sample)
    {
        (OutcomeModel linear, RowFilter filter) = (request.Adjust!, request.Filter);

        foreach ((int arm, string name) in sample.ModelledNames.Index())
        {
            if (DoublyRobustMean.NeedsModel(arm, request.Population, filter))
            {
                CrossFittedModel.RequireSize(row => sample.Modelled[row] == arm && filter.IsPresent(row), name, sample);
            }
        }

        // The terms come first, so that the outcome orders only rows that are otherwise alike.
        Matrix[] columns = [.. linear.Terms.Design.SortKeys, .. request.Columns];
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
