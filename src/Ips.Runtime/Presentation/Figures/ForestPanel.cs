using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Weighting;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The rows and columns of the blocks of a forest that share an axis.</summary>
internal sealed class ForestPanel((ForestBlock Block, string Title)[] blocks, bool hasCounts)
{
    private ForestBlock First => blocks[0].Block;

    private string Measure =>
        First.Question.IsLevel ? "Estimate"
        : !First.Question.Contrast.NeedsShares && blocks.All(one => one.Block.Question.Statistic?.IsOfEvent == true)
            ? $"Risk {First.Words.Measure}"
        : FigureText.Capital(First.Words.Measure);

    /// <summary>Whether an estimate sets one arm's rows against the control's.</summary>
    public static bool HasArms(ModelEstimate one) =>
        one is { TreatedArm: not null, Part.Question.Over: null, Counts.Count: > 1 };

    public Panel Draw()
    {
        Entry[] entries = [.. Entries()];
        Row[] rows = [.. entries.Select(entry => entry.Row)];
        Mark[] marks = [.. entries.Select(entry => entry.Mark).OfType<Mark>()];
        string[] titles = [.. blocks.Select(one => one.Block.Figure.Title).Distinct()];
        Scale across = First.Question.IsLevel
            ? Scale.Over(marks.SelectMany(mark => mark.Values))
            : Scale.OfEffects(marks, First.Words.IsRatio);
        return new Panel(across, Scale.Of(rows), [.. entries.SelectMany(Layers)])
        {
            Across = titles is [var only] ? only : Measure + (First.Words.IsRatio ? " (log scale)" : ""),
            Table = new RowTable(rows, [.. hasCounts ? Counts(entries) : [], .. Numbers(entries, marks)]),
        };
    }

    private static Layer[] Layers(Entry entry)
    {
        Look look = entry.IsSummary
            ? Look.Of(3) with
            {
                IsLarge = true,
            }
            : Look.Of(0) with
            {
                Marker = MarkerType.Square,
            };
        double at = entry.Row.At;
        return entry.Mark is { } mark
            ?
            [
                new(Ink.Whisker, look, [new(mark.Lower, at), new(mark.Upper, at)]),
                new(Ink.Dots, look, [new(mark.Estimate, at)]),
            ]
            : [];
    }

    private static RowColumn[] Counts(Entry[] entries)
    {
        ModelEstimate[] counted = [.. entries.Select(entry => entry.Estimate).OfType<ModelEstimate>().Where(HasArms)];

        // Of two other values, the larger is not known to be an event.
        var withEvents = counted
            .Select(one => one.Part)
            .Distinct()
            .Where(part => part.Question.Event is not null || part.IsZeroOrOne)
            .ToHashSet();
        string Cell(ModelEstimate one, ArmCount arm) =>
            (arm.Events is { } events && withEvents.Contains(one.Part) ? $"{Wording.Count(events)}/" : "")
            + Wording.Count(arm.Rows);

        RowColumn Of(string role, Func<ModelEstimate, int> arm)
        {
            string[] names =
            [
                .. counted
                    .DistinctBy(one => (one.Part, arm(one)))
                    .Select(one => ArmWords.Of(one.Part, arm(one)))
                    .Distinct(),
            ];
            string[] cells = Array.ConvertAll(entries, entry =>
                entry.Estimate is { } one && HasArms(one) ? Cell(one, one.Counts[arm(one)]) : ""
            );
            string what = cells.Any(cell => cell.Contains('/', StringComparison.Ordinal)) ? "events/N" : "N";
            return new RowColumn(
                RowTable.Heading(names is [var only] ? only : role, what),
                cells,
                IsLeft: true,
                Rank: 3
            );
        }

        return [Of("Treated", one => one.TreatedArm!.Value), Of("Control", _ => 0)];
    }

    private RowColumn[] Numbers(Entry[] entries, Mark[] marks)
    {
        // Two figures of the narrowest interval, and at least the decimals that are usual for the measure.
        int usual =
            First.Words.IsRatio ? 2
            : First.First.Part.IsShare ? 3
            : 0;
        int decimals = Math.Max(usual, marks.Max(mark => mark.Decimals) - 1);
        string Cell(Mark mark) =>
            EstimateText.WithRange(mark.Estimate, mark.Lower, mark.Upper, decimals).Replace('-', '−');

        string level = Wording.Number(100 * First.Question.Uncertainty.Level, 10);
        string interval = $"({level}% {(First.Question.Uncertainty.IsUniform ? "band" : "CI")})";
        string[] estimates = Array.ConvertAll(entries, entry => entry.Mark is { } mark ? Cell(mark) : "");
        string[] tests = Array.ConvertAll(entries, entry => double.IsNaN(entry.P) ? "" : Digits.Probability(entry.P));
        return
        [
            new(RowTable.Heading(Measure, interval), estimates, IsLeft: false, Rank: 1),
            new(["p for", "interaction"], tests, IsLeft: false, Rank: 2),
        ];
    }

    private List<Entry> Entries()
    {
        List<Entry> entries = [];
        foreach ((ForestBlock block, string title) in blocks)
        {
            Entry Next(string name, int depth, ModelEstimate? one = null, double gap = 0) =>
                new(
                    new Row(entries.Count == 0 ? 0 : entries[^1].Row.At + 1 + gap, name) { Depth = depth },
                    one,
                    one is null ? null : block.Figure.MarkOf(one)
                );

            if (block.Groupings.Count == 0)
            {
                double gap = entries is [.., { Row.Depth: > 0 }] ? 0.6 : 0;
                entries.Add(Next(title.Length > 0 ? title : "Overall", 0, block.Overall, gap));
                continue;
            }

            int depth = title.Length > 0 ? 1 : 0;
            if (title.Length > 0)
            {
                entries.Add(Next(title, 0, gap: 0.6));
            }

            if (block.Overall is not null)
            {
                entries.Add(Next("Overall", depth, block.Overall) with { IsSummary = true });
            }

            foreach ((string name, ModelEstimate[] levels) in block.Groupings)
            {
                entries.Add(Next(name, depth, gap: depth == 0 ? 0.3 : 0) with { P = levels[0].Row.EqualGroupsP });
                foreach (ModelEstimate level in levels)
                {
                    entries.Add(Next(FigureText.Level(level.Group!), depth + 1, level));
                }
            }
        }

        return entries;
    }

    /// <summary>A row. A heading has no estimate, and that of a grouping has its test of interaction.</summary>
    private sealed record Entry(Row Row, ModelEstimate? Estimate, Mark? Mark)
    {
        public double P { get; init; } = double.NaN;

        public bool IsSummary { get; init; }
    }
}
