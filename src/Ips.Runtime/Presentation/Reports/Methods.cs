using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Inference;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Presentation.Reports;

/// <summary>A methods paragraph for a paper. Each sentence comes from a result, so it says only what was run.</summary>
internal sealed class Methods
{
    private readonly Bibliography sources = new();
    private readonly Model[] models;

    public Methods(IReadOnlyList<Result> results, string software)
    {
        models = [.. results.OfType<Model>()];
        (Effect[] effects, Regression[] regressions) = (
            [.. results.OfType<Effect>()],
            [.. results.OfType<Regression>()]
        );
        string measure = models.All(model => model.Spec.IsDose)
            ? "correlations with the dose"
            : "standardised differences";
        Result[] estimated = [.. effects, .. regressions];
        bool Has(Func<ModelEstimate, double> number) =>
            estimated.Any(result => result.AllEstimates.Any(one => !double.IsNaN(number(one))));

        string?[] ofWeights =
        [
            .. models
                .Where(model => model.Plan.Imputed is not null)
                .DistinctBy(model => model.Plan.Imputed)
                .Select(model => Describe(model.Plan.Imputed!, model)),
            .. models.SelectMany(
                (model, m) =>
                    new ScoreMethods(model, sources).Sentences(models.Length > 1, m > 0 ? models[m - 1] : null)
            ),
            models.Any(model => model.Covariates.ToCompare.Length > 0 && !model.IsCrude)
                ? $"We assessed balance by {measure} before and after weighting."
                : null,
            .. results.OfType<SpecificationTest>().Select(Describe),
            .. estimated
                .SelectMany(result => result.Parts, (_, part) => part.Model)
                .Where(model => model.Plan.Study is HistoryStudy { Factors.Length: > 1 })
                .Select(model => $"Model {model.Caption} multiplies the weights of its models.")
                .Distinct(),
        ];
        string?[] ofEstimates =
        [
            .. effects.GroupBy(How).Select(alike => $"We estimated {Series(alike.Select(What))}{alike.Key}."),
            .. regressions.Select(Describe),
            regressions.Any(regression => regression.Parts[0].Question.Regression!.Ties is not null)
                ? "We checked proportional hazards by the trend of the weighted Schoenfeld residuals over ranked time "
                    + $"{sources.Cite(Source.Schoenfeld)}."
                : null,
            Has(one => one.Row.PretrendP) ? "We tested jointly that the effects before treatment are zero." : null,
            Has(one => one.Row.EqualGroupsP) ? "We tested jointly that the estimate is the same in all groups." : null,
        ];
        string?[] ofErrors =
        [
            .. Errors([.. estimated.Select(result => new EstimateWords(result))]),
            Has(one => one.EValue)
                ? $"E-values {sources.Cite(Source.EValue)} give the strength that an unmeasured confounder would need "
                    + "to explain away a ratio."
                : null,
            .. results.OfType<Sensitivity>().Select(Describe),
            $"The analysis used {software}.",
        ];
        Paragraphs =
        [
            .. new[] { ofWeights, ofEstimates, ofErrors }
                .Select(sentences => string.Join(' ', sentences.OfType<string>()))
                .Where(text => text.Length > 0),
        ];
    }

    /// <summary>On the weights, on the estimates, and on their errors.</summary>
    public string[] Paragraphs { get; }

    public IEnumerable<string> References => sources.References;

    /// <summary>A list whose items may hold commas, with a mark after the last.</summary>
    private static string Series(IEnumerable<string> items) =>
        items.Distinct().ToArray() switch
        {
            [string only] => $"{only}, ",
            var all => $"{string.Join("; ", all[..^1])}; and {all[^1]}, each ",
        };

    private static string Events(EstimateWords words) =>
        words.Event is null
            ? ""
            : $", with {words.Event} as the event"
                + (words.Competing is null ? "" : $" and {words.Competing} as a competing event")
                + (
                    words.Question.Entry is { } entry
                        ? $", and with rows at risk only after {words.Labels.Column(entry)}"
                        : ""
                );

    private static string DoseTerms(ResultPart part) =>
        ScoreMethods.Beside(
            part.Model,
            [.. part.Question.Curve!.Value.Terms.Columns, .. part.Question.Adjust?.Terms.Columns ?? []]
        );

    private string Curves(Question question) =>
        question.Competing is null
            ? $"Kaplan-Meier curves {sources.Cite(Source.KaplanMeier)}"
            : $"cumulative incidence curves {sources.Cite(Source.Incidence)}";

    private string Missing(ResultPart part) =>
        part.Question.Observed is { } observed
            ? ", weighting also by the inverse probability of an observed outcome "
                + $"{sources.Cite(Source.MissingOutcomes)}, which {Wording.Count(part.MissingOutcomes, "row")} lacked, "
                + "from a logit regression on "
                + ScoreMethods.Beside(part.Model, observed.Columns)
            : "";

    private string ErrorsOf(Uncertainty uncertainty, IEnumerable<Model> used)
    {
        bool[] clustered = [.. used.Select(model => model.Sample.Sampling.HasClusters).Distinct()];
        string?[] allowed =
        [
            used.All(one => one.IsCrude) ? null : "the estimation of the weights",
            used.Any(model => model.Spec.Design == ModelDesign.Did) ? "the correlation of each unit's periods" : null,
            used.Any(model => model.Spec.Strata is not null)
                ? $"the survey's strata {sources.Cite(Source.Survey)}"
                : null,
            clustered switch
            {
                [false] => null,
                [true] => "clustering",
                _ => "clustering where the model has clusters",
            },
        ];
        string source =
            uncertainty.Draws > 0
                ? $"{Wording.Count(uncertainty.Draws)} bootstrap draws {sources.Cite(Source.Bootstrap)}, each "
                    + "of which refitted the weights"
                : "the influence function";
        string allowance = allowed.OfType<string>().ToArray() is [_, ..] some
            ? $", and allow for {Wording.List(some)}"
            : "";
        string law = used.Any(model => model.Spec.Strata is not null || model.Copies.Count > 0)
            ? "Student's t"
            : "the normal approximation";
        return $"come from {source}{allowance}; {EstimateText.Interval(uncertainty)}s use {law}";
    }

    /// <summary>The commonest way goes last, as that of all other results.</summary>
    private IEnumerable<string> Errors(EstimateWords[] all)
    {
        IGrouping<string, string>[] ways =
        [
            .. all.GroupBy(one => ErrorsOf(one.Question.Uncertainty, one.Models), one => $"the {one.Meaning}")
                .OrderBy(way => way.Count()),
        ];
        foreach (IGrouping<string, string> way in ways.SkipLast(1))
        {
            yield return $"For {Wording.List(way.Distinct(), most: 60)}, standard errors {way.Key}.";
        }

        if (ways.Length > 0)
        {
            yield return $"{(ways.Length > 1 ? "The other standard" : "Standard")} errors {ways[^1].Key}.";
        }

        if (all.Any(one => one.IsRatio))
        {
            yield return "Intervals for ratios were made on the log scale.";
        }

        if (all.Any(one => one.Question.Uncertainty.IsUniform))
        {
            yield return "Uniform bands hold over all the points of a curve at once, and take their critical "
                + "value from "
                + "draws of the largest absolute t-statistic.";
        }
    }

    private string Under(IEnumerable<Model> used) =>
        used.Select(model => model.Caption).ToArray() switch
        {
            _ when models.Length == 1 => "",
            [string only] => $" (model {only})",
            var names => $" (models {Wording.List(names, most: 60)})",
        };

    private string What(Effect effect) =>
        "the "
        + $"{new EstimateWords(effect).Meaning}{Cited(effect.Parts[0].Question)}"
        + Under(effect.Parts.Select(part => part.Model));

    /// <summary>The source of a statistic that is more than a weighted mean.</summary>
    private string Cited(Question question) =>
        question.Statistic switch
        {
            Quantile => $" {sources.Cite(Source.Quantiles)}",
            Gini or Theil => $" {sources.Cite(Source.Inequality)}",
            _ => "",
        };

    /// <summary>An estimate with an outcome model, which is doubly robust only if its rows are weighted too.</summary>
    private string Adjusted(Effect effect, TermsInUse terms, string kind)
    {
        ResultPart part = effect.Parts[0];
        bool isChange = part.Question.Over is not null;
        string learnt = part.Details.Explained is null ? "" : $" {sources.Cite(Source.CrossFitting)}";
        string predictions =
            $"predictions of the {(isChange ? "change in the " : "")}outcome from "
            + $"{ScoreMethods.Beside(part.Model, terms.Columns)}, made by {kind}{learnt}";
        return effect.Parts.All(one => one.Model.IsCrude)
            ? $"by regression adjustment, with {predictions}"
            : $"by a doubly robust estimator {sources.Cite(isChange ? Source.RobustChanges : Source.DoublyRobust)} "
                + $"that combines {Weights(effect)} with {predictions}";
    }

    private string How(Effect effect)
    {
        ResultPart part = effect.Parts[0];
        string weights = Weights(effect);
        string method =
            part.Model.Spec.IsDose ? $"by a regression on {DoseTerms(part)} under {weights}, averaged over the sample"
            : part.Question.IsSustained
                ? $"from the units that had followed each arm so far, under unstabilised {weights}"
            : part.Question.Adjust is var (terms, kind) ? Adjusted(effect, terms, kind)
            : part.Question.Event is null
                ? $"with {weights}" + (effect.Parts.All(one => one.Model.IsCrude) ? "" : ", normalised in each arm")
            : $"from {Curves(part.Question)} under {weights}, " + "taking censoring to be independent within each arm";
        string curve =
            part.Question.Curve is var (_, along) && !part.Model.Spec.IsDose
                ? $", regressing each row's score on {ScoreMethods.Terms(part.Model, along.Columns)} "
                    + $"{sources.Cite(Source.EffectCurve)}"
                : "";
        return method + curve + Missing(part) + Events(new EstimateWords(effect));
    }

    private string Weights(Result result)
    {
        Question question = result.Parts[0].Question;
        Model[] weighted = [.. result.Parts.Select(part => part.Model).Where(model => !model.IsCrude)];
        string weights =
            question.Population == Population.Overlap ? $"overlap weights {sources.Cite(Source.Overlap)}"
            : question.Population == Population.Compliers ? $"complier weights {sources.Cite(Source.Compliers)}"
            : Wording.List(
                weighted.DefaultIfEmpty(result.Parts[0].Model).Select(model => model.Plan.Method.Weights).Distinct(),
                "or"
            );
        weights +=
            weighted.Length > 0 && weighted.Length < result.Parts.Count ? " (none for the crude comparison)" : "";
        weights += question.Trim > 0 ? $" on a trimmed sample {sources.Cite(Source.Trimming)}" : "";
        return question.Cap is { } cap ? $"{weights}, cut at each arm's {Wording.Number(cap)} quantile" : weights;
    }

    private string Describe(Regression regression)
    {
        (ResultPart part, var words) = (regression.Parts[0], new EstimateWords(regression));
        (Question question, RegressionForm form) = (part.Question, part.Question.Regression!);
        string weights =
            question.Population == Population.Compliers
                ? $"kappa weights {sources.Cite(Source.Kappa)}"
                    + (question.Axis == Axis.None ? "" : " projected on the outcome and covariates")
                : Weights(regression);
        string cited =
            question.Competing is not null ? $" {sources.Cite(Source.FineGray)}"
            : form.Ties is not null ? $" {sources.Cite(Source.Cox)}"
            : question.Axis == Axis.Quantiles ? $" {sources.Cite(Source.QuantileRegression)}"
            : "";
        string strata =
            form.Strata.Count == 0 ? "" : $", stratified by {Wording.List(form.Strata.Select(words.Labels.Column))}";
        string offset =
            form.Offsets.Count == 0
                ? ""
                : $", with the offset {string.Join(" + ", form.Offsets.Select(words.Labels.Column))}";
        string kind = $"{form.Kind} regression";
        string meaning = words.Meaning.Insert(
            words.Meaning.IndexOf(kind, StringComparison.Ordinal) + kind.Length,
            cited
        );
        return $"We fitted a {meaning}{Under(words.Models)}, on "
            + $"{ScoreMethods.Terms(part.Model, form.Columns)}{strata}{offset}, "
            + $"with {weights}{(form.Ties is null ? "" : $" and {form.Ties}'s method for ties")}"
            + $"{Missing(part)}{Events(words)}.";
    }

    private string Describe(ImputedData imputed, Model model) =>
        $"Missing values of {ScoreMethods.Columns(model, imputed.Filled)} were imputed {imputed.Copies} times"
        + (
            imputed.Columns is null
                ? " beforehand"
                : $" by chained equations {sources.Cite(Source.Chained)} on "
                    + $"{ScoreMethods.Columns(model, imputed.Columns)}, with predictive mean matching for "
                    + "numbers and multinomial logits for categories"
        )
        + ". Weights and estimates were made within each copy, and pooled by Rubin's rules "
        + $"{sources.Cite(Source.Rubin)}.";

    private string Describe(Sensitivity sensitivity)
    {
        string largest = Wording.Number(sensitivity.Rows.Max(row => row.Gamma));
        string intervals = sensitivity.Parts[0].Question.Uncertainty.Draws is > 0 and int draws
            ? $", with percentile intervals from {Wording.Count(draws)} bootstrap draws"
            : "";
        return $"We bounded the {new EstimateWords(sensitivity).Meaning} under an unmeasured confounder that "
            + "changes the "
            + $"odds of treatment by a factor of up to {largest} "
            + $"{sources.Cite(Source.OddsBounds, Source.BoundIntervals)}{intervals}.";
    }

    private string Describe(SpecificationTest test) =>
        $"We tested the form of the score{Under(test.Rows.Select(row => row.Fitted))} with Kolmogorov-Smirnov and "
        + $"Cramér-von Mises statistics {sources.Cite(Source.Test)}, with p-values from "
        + $"{Wording.Count(test.Draws)} multiplier draws.";
}
