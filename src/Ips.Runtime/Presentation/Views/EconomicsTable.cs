using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

/// <summary>A numbered column for each model of each result, with standard errors beneath the estimates.</summary>
internal sealed class EconomicsTable
{
    /// <summary>Headings wrap at this many characters, so that ten columns fit a page.</summary>
    private const int HeadingWidth = 10;

    private static readonly double[] StarLevels = [0.1, 0.05, 0.01];

    private readonly IReadOnlyList<Result> results;
    private readonly ModelNames names;
    private readonly (EstimateWords Words, ResultPart Part)[] columns;

    public EconomicsTable(IReadOnlyList<Result> results)
    {
        this.results = results;
        names = ModelNames.ForReaders(results);
        columns =
        [
            .. from result in results
            let words = new EstimateWords(result) { Names = names }
            from part in result.Parts
            select (words, part),
        ];
    }

    public int? Decimals { get; init; }

    public bool HasStars { get; init; }

    /// <summary>In place of the outcomes, one for each column.</summary>
    public string[]? Headings { get; init; }

    public static void RequireHeadings(string[]? headings, int columns)
    {
        if (headings is not null && headings.Length != columns)
        {
            throw Evaluator.Mistake(
                $"headings= has {Wording.Count(headings.Length, "text")}, and the table has "
                    + $"{Wording.Count(columns, "column")}: one for each model of each result. Give one for each."
            );
        }
    }

    public Grid ToGrid()
    {
        RequireHeadings(Headings, columns.Length);

        string[] numbers = [.. columns.Select((_, j) => NumberedNotes.Number(j))];
        string[] outcomes = Headings ?? [.. columns.Select(column => column.Words.Outcome)];
        string[] models = [.. columns.Select(column => names[column.Part.Model])];
        bool hasOneModel = models.Distinct().Count() == 1 && columns[0].Part.Model.Converged;
        return new Grid("Estimates")
        {
            Header =
            [
                "",
                .. numbers.Select(
                    (number, j) => $"{number} {FigureText.Join(outcomes[j], hasOneModel ? null : models[j])}"
                ),
            ],
            StackedHeader =
            [
                ["", .. numbers],
                .. Wrapped(outcomes),
                .. hasOneModel ? [] : Wrapped(models),
            ],
            Rows = [.. EstimateRows(), .. SizeRows()],
            Notes = [.. Notes()],
            IsWhole = columns.Length <= 10,
        };
    }

    private static IEnumerable<string[]> Wrapped(string[] headings)
    {
        List<string>[] lines = Array.ConvertAll(headings, Lines);
        return Enumerable
            .Range(0, lines.Max(own => own.Count))
            .Select(i => (string[])["", .. lines.Select(own => own.ElementAtOrDefault(i) ?? "")]);
    }

    private static List<string> Lines(string heading)
    {
        List<string> lines = [];
        foreach (string word in heading.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (lines is [.., var last] && last.Length + word.Length < HeadingWidth)
            {
                lines[^1] = $"{last} {word}";
            }
            else
            {
                lines.Add(word);
            }
        }

        return lines;
    }

    /// <summary>An effect's row is its treatment, which a regression's term of that name shares.</summary>
    private static string RowName(EstimateWords words, ModelEstimate one)
    {
        Question question = one.Part.Question;
        bool isPlain = question.Statistic is null or Mean && !question.IsLevel;
        return FigureText.Join(
            question.Regression is null ? Labels.Of(one.Model).Covariate(one.Model.Spec.Left) : null,
            isPlain ? null : question.Statistic!.Name,
            words.Place(one),
            question.Contrast.IsRatio ? question.Contrast.Title : null
        );
    }

    /// <summary>Null where the control arm has no one mean outcome.</summary>
    private static double? ControlMean(ResultPart part) =>
        part switch
        {
            { Model.Spec.IsPlain: false } or { Question.Event: not null } or { Question.Curve: not null } => null,
            { Question: { Statistic: Mean, By: null } } => part.Estimates[0].Control.Value,
            _ => part.ControlMean(),
        };

    internal static int Rows(ResultPart part) =>
        part.Question.Over is not null
            ? part.Model.RowCount
            : part.Estimates.DistinctBy(one => one.Group).Sum(one => one.Counts.Sum(arm => arm.Rows));

    private IEnumerable<string[]> EstimateRows()
    {
        var placed = columns.SelectMany(
            (column, j) => column.Part.Estimates.Select(one => (Name: RowName(column.Words, one), Column: j, One: one))
        );
        foreach (var row in placed.OrderBy(cell => cell.One.Column?.IsIntercept == true).GroupBy(cell => cell.Name))
        {
            string[] Line(string label, Func<ModelEstimate, string> cell) =>
                [
                    label,
                    .. columns.Select(
                        (_, j) => row.FirstOrDefault(found => found.Column == j).One is { } one ? cell(one) : ""
                    ),
                ];

            // Estimates on one outcome share their decimals.
            int Places(ModelEstimate one) =>
                PlacesOf(
                    row.Select(cell => cell.One)
                        .Where(other => $"{other.Part.Question.Outcome}" == $"{one.Part.Question.Outcome}")
                );

            yield return Line(row.Key.Replace("(Intercept)", "Constant", StringComparison.Ordinal), one =>
                Digits.Fixed(one.Value, Places(one)) + Stars(one.P)
            );
            yield return Line("", one => $"({Digits.Fixed(one.StandardError, Places(one))})");
        }
    }

    /// <summary>An error gets two significant figures.</summary>
    private int PlacesOf(IEnumerable<ModelEstimate> some) =>
        Decimals ?? EstimateText.Decimals(some.Select(one => 10 * one.StandardError), some.Select(one => one.Value));

    private string Stars(double p) => HasStars ? new string('*', StarLevels.Count(level => p < level)) : "";

    private IEnumerable<string[]> SizeRows()
    {
        string[] Line(string label, Func<ResultPart, string> cell) =>
            [label, .. columns.Select(column => cell(column.Part))];

        string[][] lines =
        [
            Line("Control mean", part =>
                ControlMean(part) is { } mean
                    ? Digits.Fixed(
                        mean,
                        Decimals
                            ?? Math.Max(
                                Digits.For(mean),
                                part.Question is { Statistic: Mean, Contrast.IsRatio: false }
                                    ? PlacesOf(part.Estimates)
                                    : 0
                            )
                    )
                    : ""
            ),
            Line("p: groups alike", part =>
                part.Estimates.Select(one => one.Row.EqualGroupsP).Distinct().ToArray() is [>= 0 and var p]
                    ? Digits.Probability(p)
                    : ""
            ),
            Line("N", part => Wording.Count(Rows(part))),
            Line("Effective N", part =>
                part.Question.Over is null
                    ? Digits.Fixed(part.Checks.Sum(check => check.Arms.Sum(arm => arm.Effective)), 0)
                    : ""
            ),
        ];
        return lines.Where(line => !Grid.IsHeading(line));
    }

    private IEnumerable<string> Notes()
    {
        static IEnumerable<string> Own((EstimateWords Words, ResultPart Part) column) =>
            [
                $"The {column.Words.Meaning}.",
                .. column.Words.Notes(),
                .. column.Part.Model.Spec.Cluster is { } cluster
                    ? [$"Errors are clustered by {column.Words.Labels.Column(cluster)}."]
                    : Array.Empty<string>(),
                .. column.Part.Question.Regression?.Ratio is { } ratio
                    ? [$"Coefficients are log {ratio}s."]
                    : Array.Empty<string>(),
            ];

        return
        [
            "Standard errors in parentheses." + (HasStars ? " * p < 0.10, ** p < 0.05, *** p < 0.01." : ""),
            "The control mean is weighted. Effective N is the sum of the arms' effective sizes.",
            .. NumberedNotes.Of([.. columns.Select(Own)]),
            .. names.Notes(),
            .. Caveats.Of(results),
        ];
    }
}
