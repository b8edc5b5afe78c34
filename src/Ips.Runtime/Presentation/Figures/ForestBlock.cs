using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>One estimate on all the rows, and the same in the groups of each <c>by=</c> that asked for it.</summary>
/// <param name="Figure">That of the first result that asks it.</param>
/// <param name="Overall">Null where there is none.</param>
/// <param name="Groupings">Each has its name, and an estimate for each level.</param>
internal sealed record ForestBlock(
    EstimateFigure Figure,
    ModelEstimate? Overall,
    IReadOnlyList<(string Name, ModelEstimate[] Levels)> Groupings
)
{
    public ModelEstimate First => Overall ?? Groupings[0].Levels[0];

    public IEnumerable<ModelEstimate> Estimates =>
        new[] { Overall }.OfType<ModelEstimate>().Concat(Groupings.SelectMany(grouping => grouping.Levels));

    public Question Question => First.Part.Question;

    public EstimateWords Words => Figure.Words;

    public string Outcome => Words.EventOrOutcome;

    /// <summary>As in "risk" or "Cox regression".</summary>
    public string Method => Question.Statistic?.Name ?? $"{Question.Regression!.Kind} regression";

    public string People => EstimateText.People(Question.Population, Question.Trim, [First.Model], Question.Subset);

    /// <summary>All else that can tell it from another block, with null for what does not apply.</summary>
    public string?[] Traits =>
        [
            Words.Labels.Covariate(First.Model.Spec.Left),
            EstimateWords.Arms(First),
            Words.Term(First) == Words.Labels.Covariate(First.Model.Spec.Left) ? null : Words.Term(First),
            Words.Point(First),
            First is { At: null, Term: null } && Question.Over is { } over ? $"by {over.Word()}" : null,
            First.Model.Caption,
            People,
            Question.Adjust is not null || HasOtherTerms ? "adjusted" : null,
            Question.Cap is { } cap ? $"weights cut at their {Wording.Number(cap)} quantile" : null,
            Question.Observed is null ? null : "weighted for missing outcomes",
            Question.Competing is null ? null : "with competing events",
            Question.Uncertainty.Draws > 0 ? "bootstrap" : null,
        ];

    private bool HasOtherTerms => Figure.Chief.Length < Figure.Slopes.Length;

    /// <summary>Results that differ only in <c>by=</c> share their blocks.</summary>
    public static ForestBlock[] Of(IReadOnlyList<Result> results, Compute compute)
    {
        var parts = results.SelectMany(result => result.Parts, (result, part) => (Result: result, Part: part));
        IEnumerable<ForestBlock> BlocksOf(IEnumerable<(Result Result, ResultPart Part)> same)
        {
            (Result result, ResultPart first) = same.First();
            var figure = new EstimateFigure(result);
            ResultPart? whole = same.Select(one => one.Part).FirstOrDefault(part => part.Question.By is null)
                ?? Ungrouped.Of(first, compute);
            foreach (ModelEstimate own in figure.Chief.Where(one => one.Part == first).DistinctBy(Place))
            {
                ModelEstimate[] In(ResultPart part) => Array.FindAll(part.Estimates, one => Place(one) == Place(own));

                var groupings = same.Where(one => one.Part.Question.By is not null)
                    .Select(one => (Name: new EstimateWords(one.Result).Grouping!, Levels: In(one.Part)))
                    .Where(grouping => grouping.Levels.Length > 0);
                yield return new ForestBlock(figure, whole is null ? null : In(whole).FirstOrDefault(), [.. groupings]);
            }
        }

        return [.. parts.GroupBy(one => Asked.Of(one.Result, one.Part)).SelectMany(BlocksOf)];
    }

    private static (int Arm, string? Term, double? At) Place(ModelEstimate one) => (one.Row.Key.Arm, one.Term, one.At);
}
