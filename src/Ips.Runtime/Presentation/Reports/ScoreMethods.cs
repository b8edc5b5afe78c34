using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Reports;

/// <summary>The sentences of the methods paragraph that say how one score was fitted.</summary>
internal sealed class ScoreMethods(Model model, Bibliography sources)
{
    private const int MostRepeated = 4,
        MostListed = 60;

    private ModelFrame Frame => model.Plan.Frame;

    /// <summary>The terms that some columns of a regression come from, in words.</summary>
    public static string Terms(Model model, IEnumerable<DesignColumn> columns) =>
        List(columns, Labels.Of(model).Column);

    /// <summary>
    /// The same where the model's own terms have been listed. If they are many, they are not listed again.
    /// </summary>
    public static string Beside(Model model, IReadOnlyList<DesignColumn> columns)
    {
        DesignColumn[] own = [.. model.Plan.Frame.Design.Columns.Where(column => !column.IsIntercept)];
        DesignColumn[] others =
        [
            .. columns
                .Where(column => !column.IsIntercept)
                .ExceptBy(own.Select(one => one.Identity), one => one.Identity),
        ];
        bool hasAll =
            own.Length > MostRepeated && own.All(one => columns.Any(column => column.Identity == one.Identity));
        return !hasAll
            ? Terms(model, columns)
            : (others.Length > 0 ? $"{Terms(model, others)} and " : "") + "the terms of the weights";
    }

    /// <summary>Some columns of a model's rows, by their labels.</summary>
    public static string Columns(Model model, IEnumerable<string> names) =>
        Listed([.. names.Select(new ConditionWords(model, model.Plan.Frame.Scope).Named)]);

    /// <summary><paramref name="previous"/> was described just before, and what it shares is not said again.</summary>
    public IEnumerable<string> Sentences(bool isNamed, Model? previous)
    {
        bool hasSameTerms =
            previous is not null
            && !previous.IsCrude
            && previous.Plan.Frame.Design.Names.SequenceEqual(Frame.Design.Names);
        string method = model.Plan.Method.Prose(
            model,
            Frame.Balance is { } balance ? Terms(balance) : "these terms",
            sources
        );
        string we = isNamed ? $"In model {model.Caption}, we" : "We";
        string terms = hasSameTerms ? "the same terms" : Terms(Frame.Design);
        yield return model.Spec.IsDose
            ? $"{we} weighted the rows so that the dose, {FigureText.Of(model, model.Spec.Left)}, would not "
                + $"depend on {terms}, {method}."
        : model.Spec.Shape.HasScore
            ? $"{we} modelled the probability of {Modelled()} by a {model.Plan.LinkName} regression "
                + $"{sources.Cite(model.Plan.HasSeveralArms ? Source.SeveralArms : Source.Score)} on "
                + $"{terms}, fitted {method}."
        : model.IsCrude ? $"{we} compared {Compared()} {method}."
        : $"{we} weighted {Compared()} to have exactly the means of {terms} among "
            + $"{model.Fitted.Options.Target.People}, {method}.";

        if (model.Plan.Study.Prose(sources) is { } design)
        {
            yield return design == previous?.Plan.Study.Prose(sources) ? "Its design was the same." : design;
        }

        if (Frame.Numerator is { } numerator)
        {
            yield return $"The weights were stabilised by a logit regression on {Terms(numerator)}.";
        }

        ScoreMethods? before = previous is null ? null : new ScoreMethods(previous, sources);
        if (Preparation() is { } preparation && preparation != before?.Preparation())
        {
            yield return preparation;
        }

        bool hasSameRows = before?.Rows() == Rows();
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
                ? $"The weights for compliers were normalised in each arm of the instrument "
                    + $"{sources.Cite(Source.Wald)}."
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
            part.Variable switch
            {
                Call { Function: "factor" or "C" or "relevel", Arguments: [Name column, ..] } =>
                    $"categories of {nameOf(column)}",
                Call
                {
                    Function: "ns" or "bs" or "poly",
                    Arguments: [Name column, Literal { Value: double size }]
                } basis => basis.Function == "poly"
                    ? $"a polynomial of degree {Wording.Number(size)} in {nameOf(column)}"
                    : $"a {(basis.Function == "ns" ? "natural " : "B-")}spline ({Wording.Number(size)} df) of "
                        + $"{nameOf(column)}",
                var other => nameOf(other),
            };

        return string.Join(" × ", parts.Select(Part));
    }

    private static string List(IEnumerable<DesignColumn> columns, Func<Expression, string> nameOf) =>
        columns.Where(column => !column.IsIntercept).Select(column => Term(column.Parts, nameOf)).Distinct().ToArray()
            is [_, ..] all
            ? Listed(all)
            : "an intercept alone";

    /// <summary>Labels such as "Age, years" are parted by semicolons.</summary>
    private static string Listed(string[] items) =>
        items.Length is > 2 and <= MostListed && items.Any(item => item.Contains(", ", StringComparison.Ordinal))
            ? $"{string.Join("; ", items[..^1])}; and {items[^1]}"
            : Wording.List(items, most: MostListed);

    /// <summary>A variable with the value that counts as yes, unless that goes without saying.</summary>
    private static string Event(string name, Arms arms) =>
        arms.Labels[1] is "1" or "TRUE" && arms.Labels[0] is "0" or "FALSE" ? name : $"{name} = {arms.Labels[1]}";

    private string Terms(DesignMatrix design) => List(design.Columns, Labels.Of(model).Covariate);

    private string Modelled()
    {
        string treatment = FigureText.Of(model, model.Spec.Left);
        if (Frame.Instrument is { } instrument)
        {
            return $"{Event(Option(model.Spec.Instrument)!, instrument)}, the instrument for "
                + $"{Event(treatment, Frame.Treatment)},";
        }

        return model.Spec.Design == ModelDesign.Did ? $"being in a cohort of {treatment}"
            : model.Plan.HasSeveralArms
                ? $"each of the {model.Arms.Count} arms of {treatment}, with {model.Arms[0]} as the control,"
            : Event(treatment, Frame.Treatment);
    }

    /// <summary>The groups that weights with no score make alike.</summary>
    private string Compared() =>
        model.Spec.Design == ModelDesign.Did
            ? $"each cohort of {FigureText.Of(model, model.Spec.Left)} and its controls"
        : model.Plan.HasSeveralArms ? Modelled()["each of ".Length..]
        : $"the arms of {Modelled()}";

    /// <summary>What <c>keep</c> and <c>split</c> did before the model. Null if neither was used.</summary>
    private string? Preparation()
    {
        string[] steps =
        [
            .. Frame
                .GivenTrail.Steps.Select(step =>
                    step switch
                    {
                        { Condition: var (written, names) } =>
                            $"we kept the rows where {new ConditionWords(model, names).Of(written)}",
                        { Change: RowChange.Split } => "we split each unit's follow-up into periods",
                        _ => null,
                    }
                )
                .OfType<string>(),
        ];
        return steps.Length == 0 ? null : $"Beforehand, {string.Join("; then ", steps)}.";
    }

    private string Size() =>
        model.Plan.Study switch
        {
            HistoryStudy history =>
                $"{Wording.Count(model.RowCount, "observation")} of {Wording.Count(history.Units.UnitCount, "unit")}",
            AdoptionStudy adoption => Wording.Count(FlowBranches.UnitsInCells(adoption).Count, "unit"),
            _ => Wording.Count(model.RowCount, "observation"),
        };

    private string? Option(Expression? value) => value is null ? null : Labels.Of(model).Column(value);

    private string Rows()
    {
        string subset = model.Spec.Subset is { } condition
            ? $"{(model.Spec.HasHistory ? ", and was fitted to the rows" : "")} where "
                + $"{new ConditionWords(model, Frame.Scope).Of(condition)}"
            : "";
        string?[] facts =
        [
            $"The model used {Size()}{subset}",
            Frame.Clusters is { } clusters
                ? $"in {Wording.Count(clusters.Labels.Count, "cluster")} of {Option(model.Spec.Cluster)}"
                : null,
            Option(model.Spec.Strata) is { } strata ? $"within the strata of {strata}" : null,
            Frame.Filling?.Columns.ToArray() is [_, ..] filled
                ? $"with indicators for the missing values of {Columns(model, filled)} "
                    + $"{sources.Cite(Source.Indicators)}"
                : null,
            Option(model.Spec.Sampling) is { } sampling ? $"with the sampling weights {sampling}" : null,
            Frame.Incomplete > 0
                ? $"after {Wording.Count(Frame.Incomplete, "row")} with missing values had been dropped"
                : null,
        ];
        return $"{FigureText.Join(facts)}.";
    }
}
