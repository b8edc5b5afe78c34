using Ips.Lang.Diagnostics;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Results.Reports;

/// <summary>A methods paragraph for a paper. Every sentence comes from a result, so it says only what was run.</summary>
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
        string?[] sentences =
        [
            .. models.SelectMany(
                (model, m) =>
                    new ScoreMethods(model, sources).Sentences(models.Length > 1, m > 0 ? models[m - 1] : null)
            ),
            models.Any(model => model.BalanceColumns.Count > 0)
                ? "We assessed balance by standardised differences before and after weighting."
                : null,
            .. results.OfType<SpecificationTest>().Select(Describe),
            .. effects.GroupBy(How).Select(alike => $"We estimated {Series(alike.Select(What))}{alike.Key}."),
            .. regressions.Select(Describe),
            .. Errors(effects, regressions),
            .. results.OfType<Sensitivity>().Select(Describe),
            $"The analysis used {software}.",
        ];
        Paragraph = string.Join(' ', sentences.OfType<string>());
    }

    public string Paragraph { get; }

    public IEnumerable<string> References => sources.References;

    /// <summary>A list whose items may hold commas, with a mark after the last.</summary>
    private static string Series(IEnumerable<string> items) =>
        items.Distinct().ToArray() switch
        {
            [string only] => $"{only}, ",
            var all => $"{string.Join("; ", all[..^1])}; and {all[^1]}, each ",
        };

    private static string Missing(Model model, RowFilter filter) =>
        filter.Observed is { } observed
            ? ", weighting also by the inverse probability of an observed outcome, from a logit regression on "
                + ScoreMethods.Terms(model, observed.Names)
            : "";

    private static string ErrorsOf(Uncertainty uncertainty, IEnumerable<Model> used)
    {
        bool[] clustered = [.. used.Select(model => model.Plan.Frame.Clusters is not null).Distinct()];
        string clusters = clustered switch
        {
            [false] => "",
            [true] => ", and for clustering",
            _ => ", and for clustering where the model has clusters",
        };
        string source =
            uncertainty.Draws > 0
                ? $"{Wording.Count(uncertainty.Draws)} bootstrap draws, each of which refitted the score, and allow for its estimation"
                : "the influence function, and allow for the estimation of the score";
        return $"come from {source}{clusters}; {EstimateText.Interval(uncertainty)}s use the normal approximation";
    }

    /// <summary>The commonest way goes last, as that of all other results.</summary>
    private static IEnumerable<string> Errors(Effect[] effects, Regression[] regressions)
    {
        (string What, string How)[] all =
        [
            .. effects.Select(effect =>
                (
                    $"the {new EffectView(effect).Meaning}",
                    ErrorsOf(effect.Parts[0].Request.Uncertainty, effect.Parts.Select(part => part.Model))
                )
            ),
            .. regressions.Select(regression =>
                (
                    $"the {new RegressionView(regression).Description}",
                    ErrorsOf(regression.Parts[0].Request.Uncertainty, regression.Parts.Select(part => part.Model))
                )
            ),
        ];
        IGrouping<string, string>[] ways =
        [
            .. all.GroupBy(one => one.How, one => one.What).OrderBy(way => way.Count()),
        ];
        foreach (IGrouping<string, string> way in ways.SkipLast(1))
        {
            yield return $"For {Wording.List(way.Distinct(), most: 60)}, standard errors {way.Key}.";
        }

        if (ways.Length > 0)
        {
            yield return $"{(ways.Length > 1 ? "The other standard" : "Standard")} errors {ways[^1].Key}.";
        }

        bool hasRatios =
            effects.Any(effect => effect.Parts[0].Request.Contrast.IsRatio)
            || regressions.Any(regression => new RegressionView(regression).IsRatio);
        if (hasRatios)
        {
            yield return "Intervals for ratios were made on the log scale.";
        }

        if (effects.Any(effect => effect.Parts[0].Request.Uniform))
        {
            yield return "Uniform bands hold over all the points of a curve at once, and take their critical value from "
                + "draws of the largest absolute t-statistic.";
        }
    }

    private string Under(IEnumerable<Model> used) =>
        used.Select(model => model.Name).ToArray() switch
        {
            _ when models.Length == 1 => "",
            [string only] => $" (model {only})",
            var names => $" (models {Wording.List(names, most: 60)})",
        };

    private string What(Effect effect) =>
        $"the {new EffectView(effect).Meaning}{Under(effect.Parts.Select(part => part.Model))}";

    private string How(Effect effect)
    {
        (Model model, EffectRequest request) = (effect.Parts[0].Model, effect.Parts[0].Request);
        string weights = Weights(request.Population);
        string method;
        if (request.Adjust is { } outcome)
        {
            string terms = ScoreMethods.Terms(model, outcome.Terms.Names);
            method =
                $"by a doubly robust estimator that combines {weights} with predictions of the outcome from {terms}, made by {outcome.Description}";
        }
        else if (request.Events is not null)
        {
            method = $"from Kaplan-Meier curves under {weights}, taking censoring to be independent within each arm";
        }
        else
        {
            method = $"with {weights}, normalised in each arm";
        }

        return method + Missing(model, request.Filter);
    }

    private string Weights(Population population)
    {
        if (population == Population.Overlap)
        {
            return $"overlap weights {sources.Cite(Source.Overlap)}";
        }

        return population == Population.Compliers ? "complier weights" : "inverse probability weights";
    }

    private string Describe(Regression regression)
    {
        (Model model, var request) = (regression.Parts[0].Model, regression.Parts[0].Request);
        string weights =
            request.Population == Population.Compliers
                ? $"kappa weights {sources.Cite(Source.Kappa)}{(request.Quantiles is null ? "" : " projected on the outcome and covariates")}"
                : Weights(request.Population);
        string terms = ScoreMethods.Terms(model, request.Names);
        return $"We fitted a {new RegressionView(regression).Description}{Under(regression.Parts.Select(part => part.Model))}, "
            + $"on {terms}, with {weights}{(request.Events is null ? "" : " and Breslow's method for ties")}"
            + $"{Missing(model, request.Filter)}.";
    }

    private string Describe(Sensitivity sensitivity)
    {
        string largest = Wording.Number(sensitivity.Rows.Max(row => row.Gamma));
        string intervals =
            sensitivity.Uncertainty.Draws > 0
                ? $", with percentile intervals from {Wording.Count(sensitivity.Uncertainty.Draws)} bootstrap draws"
                : "";
        return $"We bounded the {new EffectView(sensitivity.Effect).Meaning} under an unmeasured confounder that changes the "
            + $"odds of treatment by a factor of up to {largest} {sources.Cite(Source.OddsBounds, Source.BoundIntervals)}{intervals}.";
    }

    private string Describe(SpecificationTest test) =>
        $"We tested the form of the score{Under(test.Rows.Select(row => row.Fitted))} with Kolmogorov-Smirnov and "
        + $"Cramér-von Mises statistics {sources.Cite(Source.Test)}, with p-values from {Wording.Count(test.Draws)} multiplier draws.";
}
