using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Reports;
using Ips.Runtime.Scores;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// The words for an effect or a regression and for each of its estimates, from its question. It is not thread-safe.
/// </summary>
internal sealed class EstimateWords(Result result)
{
    /// <summary>By default the script's own. A saved table, or one of several results, sets others.</summary>
    public ModelNames Names
    {
        get => field ??= new ModelNames(Models, isForReaders: false);
        init;
    }

    /// <summary>Whether the words are for a paper's readers, who have not seen the script.</summary>
    public bool IsForReaders => Names.IsForReaders;

    public Question Question => result.Parts[0].Question;

    public Model[] Models => [.. result.Parts.Select(part => part.Model)];

    public Labels Labels => field ??= Labels.Of(Models[0]);

    public string Outcome => Labels.Column(Question.Outcome);

    /// <summary>What happens to people: the outcome or, for a time, its event.</summary>
    public string EventOrOutcome => Labels.Column(Question.EventColumn ?? Question.Outcome);

    /// <summary>What counts as the event, under its column's label.</summary>
    public string? Event => Labelled(Question.Event, Question.EventColumn ?? Question.Outcome);

    public string? Competing => Labelled(Question.Competing, Question.CompetingColumn);

    /// <summary>What the groups of <c>by=</c> are levels of.</summary>
    public string? Grouping => Question.By is { } by ? Labels.Categories(by) : null;

    /// <summary>As in "effect of d on the mean of y for everyone", or "weighted Cox regression of ...".</summary>
    public string Meaning
    {
        get
        {
            Contrast contrast = Question.Contrast;
            string ratio = contrast.IsRatio ? $", as {(contrast.NeedsShares ? "an" : "a")} {contrast.Title}" : "";
            string people = EstimateText.People(Question.Population, Question.Trim, Models, Question.Subset);
            string how = Question switch
            {
                { Over: { } over } =>
                    $", by difference in differences and by {(over == Over.Cell ? "cohort and period" : AxisName)}",
                { Curve: not null } when !IsOfDose => $", along {AxisName}",
                _ => "",
            };
            return $"{Subject} for {people}{ratio}{how}{(Grouping is null ? "" : $", by {Grouping}")}";
        }
    }

    public bool IsOfDose => Models[0].Spec.IsDose;

    public string Interval => EstimateText.Interval(Question.Uncertainty, Question.Uncertainty.IsUniform);

    /// <summary>Whether figures and sentences show ratios.</summary>
    public bool IsRatio => Question.Contrast.IsRatio || Question.Regression?.Ratio is not null;

    /// <summary>What they show, as in "difference" or "hazard ratio".</summary>
    public string Measure => Question.Regression is { } form ? form.Ratio ?? "coefficient" : Question.Contrast.Title;

    public string AxisName =>
        Question.AxisName
        ?? Question.Axis switch
        {
            Axis.None => "",
            Axis.Quantiles => "quantile",
            Axis.Times => "time",
            Axis.Values => Labels.Column(Question.Curve!.Value.Column),
            _ => "at",
        };

    private string Subject
    {
        get
        {
            bool isCrude = Models.All(one => one.IsCrude) && Question.Adjust is null;
            if (Question.Regression is { } form)
            {
                return $"{(isCrude ? "crude" : "weighted")} {form.Kind} regression of "
                    + $"{(IsLabelledTime ? $"the time to {Event}" : Outcome)}";
            }

            string treatment = Wording.List(
                Models.Select(model => Labels.Of(model).Covariate(model.Spec.Left)).Distinct(),
                "or"
            );
            string value = $"{Question.Statistic!.Name} of {(Question.Statistic.IsOfEvent ? Event : Outcome)}";
            string cause = Question switch
            {
                { IsSustained: true } => $"always against never having {treatment}",
                { Reference: { } dose } when IsOfDose => $"each dose of {treatment}, against {Wording.Number(dose)},",
                _ => treatment,
            };
            return (isCrude && Question.Over is null ? "crude " : "")
                + (Question.IsLevel ? $"{value} at each dose of {treatment}" : $"effect of {cause} on the {value}");
        }
    }

    /// <summary>Each term for people. Terms whose labels are alike keep their plain names too.</summary>
    private Dictionary<string, string> TermNames =>
        field ??= result
            .Parts.SelectMany(part => part.Question.Regression!.Columns)
            .DistinctBy(column => column.Name)
            .GroupBy(Labels.Regressor)
            .SelectMany(same =>
                same.Select(column => (column.Name, same.Count() > 1 ? $"{same.Key} ({column.Name})" : same.Key))
            )
            .ToDictionary();

    /// <summary>As in "high against none". Null with two arms.</summary>
    public static string? Arms(ModelEstimate one) => one.Arm is null ? null : $"{one.Arm} against {one.Model.Arms[0]}";

    public string? Term(ModelEstimate one) =>
        one.Term is null ? null
        : Question.Regression is null ? $"cohort {one.Term}"
        : TermNames[one.Term];

    /// <summary>
    /// A point on its own, as in "0.5" or "2004-03-01". The overall row of difference in differences has none.
    /// </summary>
    public string At(ModelEstimate one) =>
        one.At is { } at
            ? Question.PointNames?.GetValueOrDefault(at) ?? Wording.Number(at, Question.Axis == Axis.Values ? 6 : 15)
        : Question.Over is null ? ""
        : "overall";

    /// <summary>As in "Region: north".</summary>
    public string? Group(ModelEstimate one) => one.Group is null ? null : $"{Grouping}: {FigureText.Level(one.Group)}";

    /// <summary>As in "quantile 0.5".</summary>
    public string? Point(ModelEstimate one) =>
        one.At is not null ? $"{(Question.Axis == Axis.Outcomes ? "up to" : AxisName)} {At(one)}"
        : Question.Over is null ? null
        : At(one);

    /// <summary>The curve that an estimate lies on: its group, arm and term.</summary>
    public string Curve(ModelEstimate one) => FigureText.Join(Group(one), Arms(one), Term(one));

    public string Place(ModelEstimate one) => FigureText.Join(Curve(one), Point(one));

    /// <summary>Which values are treated, assigned and the event, in the data's own words.</summary>
    public string Coding()
    {
        string[] each = [.. result.Parts.Select(CodingOf)];
        return each.Distinct().Count() == 1
            ? each[0]
            : string.Join(' ', each.Zip(Models, (coding, model) => $"Model {Names[model]}. {coding}"));
    }

    /// <summary>All that the terminal says of one model's estimates, for a program to show.</summary>
    public Fields Record(ResultPart part) =>
        new()
        {
            ["question"] = $"The {Meaning}. {CodingOf(part)}",
            ["notes"] = MethodNotes().ToArray(),
            ["by"] = Question.By?.ToString(),
            ["trim"] = Question.Trim > 0 ? Question.Trim : null,
            ["cap"] = Question.Cap,
            ["observed"] = part.Question.Observed?.Written.ToString(),
        };

    /// <summary>What was compared and how, and why any number is missing.</summary>
    public IEnumerable<string> Notes() => [Coding(), .. MethodNotes()];

    /// <summary>The same in short pieces, so that a table of several results can give each once.</summary>
    public IEnumerable<string> Sentences() => [.. result.Parts.SelectMany(CodingFacts), .. MethodNotes()];

    private IEnumerable<string> MethodNotes() =>
        new[]
        {
            Models
                .Where(model => model.IsCrude && !(IsForReaders && model.Title is null))
                .Select(model => Names[model])
                .ToArray()
                is [_, ..] crude
                ? $"Not weighted for the covariates: {Wording.List(crude)}."
                : null,
            Question.Regression is { Strata: [_, ..] strata }
                ? $"Baseline hazards differ by {Wording.List(strata.Select(Labels.Column))}."
                : null,
            Question.Regression is { Offsets: [_, ..] offsets } ? $"Offset: {string.Join(" + ", offsets)}." : null,
            Question.Regression is { Ties: { } ties } ? $"Ties by {ties}'s method." : null,
            Question.Curve is var (_, curve) ? $"The curve has the terms {Brief(curve)}." : null,
            Question is { CurveSlopes: > 1, Adjust: null } && !IsOfDose
                ? "With several terms and no adjustment, the test of the same effect everywhere can reject too often."
                : null,
            Question is { Over: Over.Event, Reference: { } reference }
                ? $"The reference period, {Wording.Number(reference)}, has no row."
                : null,
            Question.Cap is { } cap
                ? $"{(Models[0].Fitted.IsCappedByArm && !IsOfDose ? "Each arm's" : "The")} weights are cut at their "
                    + $"{Wording.Number(cap)} quantile."
                : null,
            result.Parts[0].Copies.Count is > 0 and int copies
                ? $"Pooled over {copies} imputed copies. Missing information: "
                    + "the share of the variance that the gaps cause."
                : null,
            Models.Any(model => model.Spec.Strata is not null)
                ? "With strata, intervals use Student's t on the clusters less the strata."
                : null,
            EstimateText.DrawNote(Question.Uncertainty),
            Question.Adjust is var (terms, model)
                ? $"{(Models.All(one => one.IsCrude) || IsOfDose ? "A" : "Doubly robust, a")}djusted for "
                    + $"{Brief(terms)} by {model}."
                : null,
            Question.Observed is { } observed ? $"Weighted for missing outcomes, by {Brief(observed)}." : null,
            HasNoisyCompliers
                ? "The compliers' arms differ widely (SMD). Their weights have both signs, so the estimate is noisy."
                : null,
            result.AllEstimates.Any(one => double.IsNaN(one.StandardError))
                ? $"{Digits.None}: the outcome has no positive density there, so there is no standard error."
                : null,
            result.AllEstimates.Any(one => one.StandardError == 0)
                ? $"{Digits.None}: where nothing varies there is no p-value."
                : null,
        }.OfType<string>();

    /// <summary>A script that labels its event is writing for readers, to whom Surv() means nothing.</summary>
    private bool IsLabelledTime => Event != Question.Event;

    private bool HasNoisyCompliers =>
        Question.Statistic is not null
        && Question.Population == Population.Compliers
        && result.Parts.SelectMany(part => part.Checks).Any(check => check.LargestSmd > WeightWarnings.LargeSmd);

    private static string CodingOf(ResultPart part) => string.Join(' ', CodingFacts(part));

    private static IEnumerable<string> CodingFacts(ResultPart part)
    {
        Question question = part.Question;

        string?[] facts =
        [
            part.Model.Plan.Study.Coding,
            question.Event is null ? null : $"Event: {question.Event}.",
            question.Competing is null ? null : $"Competing event: {question.Competing}.",
            question.Entry is null ? null : $"Rows are at risk after {question.Entry}.",
            question.OutcomeCodes is null ? null : $"Outcome: {question.OutcomeCodes}.",
            .. part.Details.Notes,
        ];
        return facts.OfType<string>();
    }

    public static string WeightedFor(Model model, string people) =>
        model.IsCrude ? "not weighted for the covariates" : $"weighted for {people}";

    /// <summary>A column that is 1 or true for the event needs no more than its label.</summary>
    private string? Labelled(string? meaning, Expression? column) =>
        meaning is null || column is null || Labels.Column(column) == column.ToString() ? meaning
        : meaning == column.ToString() || meaning == $"{column} = 1" ? Labels.Column(column)
        : meaning.Replace(column.ToString(), Labels.Column(column), StringComparison.Ordinal);

    private string Brief(TermsInUse terms) =>
        IsForReaders ? ScoreMethods.Terms(Models[0], terms.Columns) : Wording.Shorten(terms.Written.ToString(), 200);
}
