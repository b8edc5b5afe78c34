using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// The words for an effect or a regression and for each of its estimates, from its question. It is not thread-safe.
/// </summary>
internal sealed class EstimateWords(Result result)
{
    public Question Question => result.Parts[0].Question;

    public Model[] Models => [.. result.Parts.Select(part => part.Model)];

    public Labels Labels => field ??= Labels.Of(Models[0]);

    public string Outcome => Labels.Column(Question.Outcome);

    /// <summary>What the groups of <c>by=</c> are levels of.</summary>
    public string? Grouping => Question.By is { } by ? Labels.Categories(by) : null;

    /// <summary>As in "effect of d on the mean of y for everyone", or "weighted Cox regression of ...".</summary>
    public string Meaning
    {
        get
        {
            Contrast contrast = Question.Contrast;
            string treatment = Wording.List(
                Models.Select(model => Labels.Of(model).Covariate(model.Spec.Left)).Distinct(),
                "or"
            );
            string what = Question.Regression is { } form
                ? $"{(Models.All(IsCrude) ? "crude" : "weighted")} {form.Kind} regression"
                : $"{(Models.All(IsCrude) && Question.Adjust is null ? "crude " : "")}effect of {treatment} on the {Question.Statistic!.Name}";
            string ratio = contrast.IsRatio ? $", as {(contrast.NeedsShares ? "an" : "a")} {contrast.Title}" : "";
            string people = EstimateText.People(Question.Population, Question.Trim, Models, Question.Subset);
            return $"{what} of {(Question.Statistic is { IsOfEvent: true } ? Question.Event : Outcome)} for {people}{ratio}{(Grouping is null ? "" : $", by {Grouping}")}";
        }
    }

    public string Interval => EstimateText.Interval(Question.Uncertainty, Question.Uncertainty.IsUniform);

    /// <summary>Whether figures and sentences show ratios.</summary>
    public bool IsRatio => Question.Contrast.IsRatio || Question.Regression?.Ratio is not null;

    /// <summary>What they show, as in "difference" or "hazard ratio".</summary>
    public string Measure => Question.Regression is { } form ? form.Ratio ?? "coefficient" : Question.Contrast.Title;

    public string AxisName =>
        Question.Axis switch
        {
            Axis.None => "",
            Axis.Quantiles => "quantile",
            Axis.Times => "time",
            _ => "at",
        };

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

    public string? Term(ModelEstimate one) => one.Term is null ? null : TermNames[one.Term];

    /// <summary>As in "Region: north".</summary>
    public string? Group(ModelEstimate one) => one.Group is null ? null : $"{Grouping}: {one.Group}";

    /// <summary>As in "quantile 0.5".</summary>
    public string? Point(ModelEstimate one) =>
        one.At is { } at ? $"{(Question.Axis == Axis.Outcomes ? "up to" : AxisName)} {Wording.Number(at, 10)}" : null;

    /// <summary>The curve that an estimate lies on: its group, arm and term.</summary>
    public string Curve(ModelEstimate one) => FigureText.Join(Group(one), Arms(one), Term(one));

    public string Place(ModelEstimate one) => FigureText.Join(Curve(one), Point(one));

    /// <summary>Which values are treated, assigned and the event, in the data's own words.</summary>
    public string Coding()
    {
        string[] each = [.. result.Parts.Select(CodingOf)];
        return each.Distinct().Count() == 1
            ? each[0]
            : string.Join(' ', each.Zip(Models, (coding, model) => $"Model {model.Name}. {coding}"));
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

    private IEnumerable<string> MethodNotes() =>
        new[]
        {
            Models.Where(IsCrude).Select(model => model.Name).ToArray() is [_, ..] crude
                ? $"Not weighted for the covariates: {Wording.List(crude)}."
                : null,
            Question.Regression is { Strata: [_, ..] strata }
                ? $"Baseline hazards differ by {Wording.List(strata.Select(Labels.Column))}."
                : null,
            Question.Regression is { Offsets: [_, ..] offsets } ? $"Offset: {string.Join(" + ", offsets)}." : null,
            Question.Regression is { Ties: { } ties } ? $"Ties by {ties}'s method." : null,
            Question.Cap is { } cap ? $"Each arm's weights are cut at their {Wording.Number(cap)} quantile." : null,
            EstimateText.DrawNote(Question.Uncertainty),
            Question.Adjust is var (terms, model)
                ? $"{(Models.All(IsCrude) ? "A" : "Doubly robust, a")}djusted for {Brief(terms)} by {model}."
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

    private bool HasNoisyCompliers =>
        Question.Statistic is not null
        && Question.Population == Population.Compliers
        && result.Parts.SelectMany(part => part.Checks).Any(check => check.LargestSmd > WeightWarnings.LargeSmd);

    private static string CodingOf(ResultPart part)
    {
        (ModelFrame frame, Question question) = (part.Model.Plan.Frame, part.Question);
        Design.Arms arms = frame.Treatment;
        string?[] facts =
        [
            $"Treated: {arms.Name} = {Wording.List(arms.Values.Skip(1), "or")}; control: {arms.Values[0]}.",
            frame.Instrument is { } instrument ? $"Assigned: {instrument.Name} = {instrument.Values[1]}." : null,
            question.Event is null ? null : $"Event: {question.Event}.",
            question.Competing is null ? null : $"Competing event: {question.Competing}.",
            question.Entry is null ? null : $"Rows are at risk after {question.Entry}.",
            question.OutcomeCodes is null ? null : $"Outcome: {question.OutcomeCodes}.",
        ];
        return string.Join(' ', facts.OfType<string>());
    }

    private static bool IsCrude(Model model) => model.Spec.Method == ScoreMethod.None;

    private static string Brief(TermsInUse terms) => Wording.Shorten(terms.Written.ToString(), 200);
}
