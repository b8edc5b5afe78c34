using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Results.Figures;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Reports;

/// <summary>The sentences of the methods paragraph that say how one score was fitted.</summary>
internal sealed class ScoreMethods(Model model, Bibliography sources)
{
    private ModelFrame Frame => model.Plan.Frame;

    private ScoreOptions Options => model.Score.Options;

    /// <summary>The terms that some columns of a regression come from, in words.</summary>
    public static string Terms(Model model, IEnumerable<string> columns)
    {
        Labels labels = Labels.Of(model);
        var reader = new TermReader(model.RowsNow(), model.Plan.Frame.Treatment);
        string TermOf(string column) =>
            reader.Read(column) is [_, ..] parts ? Term(parts, value => labels.Column(value.ToString())) : column;

        return List(columns.Where(column => column != "(Intercept)").Select(TermOf));
    }

    /// <summary><paramref name="previous"/> was described just before, and what it shares is not said again.</summary>
    public IEnumerable<string> Sentences(bool isNamed, Model? previous)
    {
        bool hasSameTerms = previous?.Plan.Frame.Design.Names.SequenceEqual(Frame.Design.Names) ?? false;
        string link = model.Plan.HasSeveralArms ? "multinomial logit" : Options.Link.Name;
        yield return $"{(isNamed ? $"In model {model.Name}, we" : "We")} modelled the probability of {Modelled()} by a {link} "
            + $"regression on {(hasSameTerms ? "the same terms" : Terms(Frame.Design))}, fitted {Method()}.";

        bool hasSameRows = previous is not null && new ScoreMethods(previous, sources).Rows() == Rows();
        if (!hasSameRows || !previous!.Plan.Frame.Rows.HasRowsOf(Frame.Rows))
        {
            yield return Rows();
        }

        if (model.Approximation is { } approximation)
        {
            yield return $"The fit used a large-sample approximation to its kernel ({approximation}).";
        }

        if (model.Compliers is { } compliers)
        {
            yield return compliers == ComplierWeights.Wald
                ? $"The weights for compliers were normalised in each arm of the instrument {sources.Cite(Source.Wald)}."
                : $"The weights for compliers were kappa weights {sources.Cite(Source.Kappa)}.";
        }

        if (!model.Converged)
        {
            yield return "This fit did not converge, so the estimates that rest on it are not reliable.";
        }
    }

    /// <summary>As in "Age × categories of Region".</summary>
    private static string Term(IEnumerable<ColumnPart> parts, Func<Expression, string> nameOf)
    {
        string Part(ColumnPart part) =>
            part.Variable is Call { Function: "factor" or "C" or "relevel", Arguments: [Name column, ..] }
                ? $"categories of {nameOf(column)}"
                : nameOf(part.Variable);

        return string.Join(" × ", parts.Select(Part));
    }

    private static string List(IEnumerable<string> terms) =>
        terms.Distinct().ToArray() is [_, ..] all ? Wording.List(all, most: 60) : "an intercept alone";

    /// <summary>A variable with the value that counts as yes, unless that goes without saying.</summary>
    private static string Event(string name, Arms arms) =>
        arms.Labels[1] is "1" or "TRUE" && arms.Labels[0] is "0" or "FALSE" ? name : $"{name} = {arms.Labels[1]}";

    private string Terms(DesignMatrix design)
    {
        Labels labels = Labels.Of(model);
        return List(design.Parts.Where(parts => parts.Count > 0).Select(parts => Term(parts, labels.Covariate)));
    }

    private string Modelled()
    {
        string treatment = FigureText.Of(model, model.Spec.Left);
        if (Frame.Instrument is { } instrument)
        {
            return $"{Event(Option("instrument")!, instrument)}, the instrument for {Event(treatment, Frame.Treatment)},";
        }

        return model.Plan.HasSeveralArms
            ? $"each of the {model.Arms.Count} arms of {treatment}, with {model.Arms[0]} as the control,"
            : Event(treatment, Frame.Treatment);
    }

    private string? Option(string name) =>
        model.Spec.Settings[name] is Expression value ? Labels.Of(model).Column(value.ToString()) : null;

    private string Method()
    {
        string target = Options.Target == Population.Everyone ? "" : $" for {Options.Target.People}";
        if (Options.Method == ScoreMethod.Mle)
        {
            return "by maximum likelihood";
        }

        if (Options.Method != ScoreMethod.Ips)
        {
            string form = Options.Method == ScoreMethod.Cbps ? "just-identified" : "over-identified";
            return $"as the {form} covariate balancing propensity score {sources.Cite(Source.Cbps)}{target}";
        }

        // Other targets and more arms have objectives that are not those of the paper.
        bool isPublished = !model.Plan.HasSeveralArms && (Options.Target == Population.Everyone || Options.Normalise);
        string local = model.Compliers == ComplierWeights.Kappa ? "local " : "";
        string balanced = Frame.Balance is { } balance ? Terms(balance) : "these terms";
        string weight = Options.Weight.Name switch
        {
            "exp" => "exponential",
            "proj" => "projection",
            "ind" => "indicator",
            var other => other,
        };
        return $"as {(isPublished ? "" : "a variant of ")}the {local}integrated propensity score {sources.Cite(Source.Ips)}{target}, "
            + $"which minimises the imbalance in the joint distribution of {balanced}, with the {weight} weight function"
            + (Options.Standardize ? " on standardised columns" : "");
    }

    private string Rows()
    {
        string?[] facts =
        [
            $"It used {Wording.Count(model.RowCount, "observation")}{(Option("subset") is { } subset ? $" with {subset}" : "")}",
            Frame.Clusters is { } clusters
                ? $"in {Wording.Count(clusters.Labels.Count, "cluster")} of {Option("cluster")}"
                : null,
            Option("sampling") is { } sampling ? $"with the sampling weights {sampling}" : null,
            Frame.Incomplete > 0
                ? $"after {Wording.Count(Frame.Incomplete)} with missing values had been dropped"
                : null,
        ];
        return $"{FigureText.Join(facts)}.";
    }
}
