using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Views;

/// <summary>An effect or a regression: a column for each model, and a few rows for each estimate.</summary>
internal abstract class EstimateView(Result result) : View
{
    private readonly Dictionary<ResultPart, Fields> questions = [];

    public EstimateWords Words => field?.Names == Names ? field : field = new(result) { Names = Names };

    protected override IEnumerable<Model> Models => Words.Models;

    protected Question Question => Words.Question;

    protected IEnumerable<ModelEstimate> Estimates => result.AllEstimates;

    protected abstract string Title { get; }

    /// <summary>The heading over the rows' labels.</summary>
    protected abstract string Corner { get; }

    protected IReadOnlyList<ResultPart> Parts => result.Parts;

    private string Unit => Question.IsSustained ? "unit" : Parts[0].Model.Plan.Study.Unit;

    public override IEnumerable<Grid> Summary()
    {
        Grid table = Table(Names.IsForReaders ? $"The {Words.Meaning}" : Title, isFull: false);
        return
        [
            table with
            {
                Notes = [.. table.Notes, .. Names.Notes(), .. Names.IsForReaders ? Caveats.Of([result]) : []],
            },
        ];
    }

    public override IEnumerable<Grid> Full() => [Table(Title, isFull: true)];

    public override Canvas Plot(Compute compute) => new EstimateFigure(result).Default(compute);

    /// <summary>For a table of several results: every row of its own table, with each group under a heading.</summary>
    public IEnumerable<PanelEntry> Entries()
    {
        IEnumerable<string[]> Block(IGrouping<string?, ModelEstimate> group)
        {
            IEnumerable<string[]> rows = [.. Rows([.. group], isFull: false), .. WeightRows([.. group])];
            return group.Key is null
                ? rows
                :
                [
                    Row(Words.Group(group.First())!, group, _ => ""),
                    .. rows.Select(row => (string[])[Grid.Indent + row[0], .. row[1..]]),
                ];
        }

        return from row in Estimates.GroupBy(one => one.Group).SelectMany(Block).Concat(Footer(isFull: false)).Index()
            from part in Parts.Index()
            select new PanelEntry(part.Item.Model, $"{row.Index}", row.Item[0], [("", row.Item[1 + part.Index])]);
    }

    /// <summary>The rows under the estimates, for a table that sets results side by side.</summary>
    public IEnumerable<PanelEntry> Closing() =>
        from row in Estimates.GroupBy(one => one.Group).SelectMany(NamedWeightRows).Concat(Footer(isFull: false))
        from part in Parts.Index()
        select new PanelEntry(part.Item.Model, "", row[0], [("", row[1 + part.Index])]) { IsClosing = true };

    public IEnumerable<string> Notes(bool isFull) => [.. Legend(isFull).OfType<string>(), .. Words.Notes()];

    protected string Point(ModelEstimate one) => Words.At(one);

    /// <summary>A row with the cell of each model that has one of the estimates.</summary>
    protected string[] Row(string label, IEnumerable<ModelEstimate> estimates, Func<ModelEstimate, string> cell) =>
        [
            label,
            .. Parts.Select(part => estimates.FirstOrDefault(one => one.Part == part) is { } found ? cell(found) : ""),
        ];

    protected string[] EValueRow(string indent, ModelEstimate[] models) =>
        Row($"{indent}E-value (of the limit)", models, one => EstimateText.WithError(one.EValue, one.EValueOfLimit, 2));

    /// <summary>What it means, if any estimate has one.</summary>
    protected string? EValueNote() =>
        Estimates.Any(one => !double.IsNaN(one.EValue))
            ? "E-value: the ratio that a hidden confounder needs, with both treatment and outcome, "
                + "to explain away the estimate (the interval's nearer limit)."
        : Question.Contrast == Contrast.Ratio ? Question.Statistic!.WhyNoEValue
        : null;

    /// <summary>
    /// A count in each arm, as in "261 / 339". With several arms, an effect's point shows its own two.
    /// </summary>
    protected string[] CountRow(
        string label,
        ModelEstimate[] models,
        Func<ArmCount, int?> count,
        bool isPair = false
    ) =>
        Row(label, models, one =>
            string.Join(
                " / ",
                (isPair ? [one.Counts[one.Row.Key.Arm], one.Counts[0]] : ArmWords.InOrder(one.Counts)).Select(arm =>
                    count(arm) is { } n ? Wording.Count(n) : ""
                )
            )
        );

    /// <summary>An estimate's own fields, and then the counts and the question that all kinds share.</summary>
    protected Fields WithQuestion(Fields record, ModelEstimate one)
    {
        foreach (
            (string arm, ArmCount? count) in new[]
            {
                ("treated", one.TreatedArm is { } index ? one.Counts[index] : null),
                ("control", one.Counts.Count > 1 ? one.Counts[0] : null),
            }
        )
        {
            (record[$"rows_{arm}"], record[$"events_{arm}"], record[$"at_risk_{arm}"]) = (
                count?.Rows,
                count?.Events,
                count?.AtRisk
            );
        }

        (record["df"], record["missing_information"]) = (one.Degrees, one.Row.MissingShare);
        questions[one.Part] = questions.GetValueOrDefault(one.Part) ?? Words.Record(one.Part);
        foreach ((string name, object? value) in questions[one.Part])
        {
            record[name] = value;
        }

        return record;
    }

    protected abstract IEnumerable<string[]> Rows(ModelEstimate[] group, bool isFull);

    /// <summary>What the cells are.</summary>
    protected abstract IEnumerable<string?> Legend(bool isFull);

    protected virtual Grid Table(string title, bool isFull)
    {
        string[] corner = Words.Grouping is { } grouping ? [grouping, Corner] : [Corner];
        IEnumerable<string[]> Block(IGrouping<string?, ModelEstimate> group) =>
            Under(group.Key, [.. Rows([.. group], isFull), .. WeightRows([.. group])]);

        return new Grid(title)
        {
            Header = [.. corner, .. Parts.Select(part => Words.Names[part.Model])],
            Labels = corner.Length,
            Rows = [.. Estimates.GroupBy(one => one.Group).SelectMany(Block), .. Under(null, Footer(isFull))],
            Notes = [.. Notes(isFull)],
        };
    }

    private IEnumerable<string[]> NamedWeightRows(IEnumerable<ModelEstimate> group) =>
        WeightRows([.. group])
            .Select(row => (string[])[FigureText.Join(Words.Group(group.First()), row[0]), .. row[1..]]);

    /// <summary>With groups, puts a group's label before its first row.</summary>
    private IEnumerable<string[]> Under(string? group, IEnumerable<string[]> rows) =>
        Question.By is null ? rows : rows.Select((row, index) => (string[])[index == 0 ? group ?? "" : "", .. row]);

    /// <summary>Each arm's rows, events and effective size, and the largest imbalance.</summary>
    protected IEnumerable<string[]> WeightRows(ModelEstimate[] group)
    {
        ModelEstimate[] models = [.. group.DistinctBy(one => one.Part)];
        foreach (
            var alike in models.GroupBy(one =>
                string.Join('/', ArmWords.InOrder(one.Check.Arms).Select(arm => arm.Name))
            )
        )
        {
            yield return CountRow($"{Unit}s, {alike.Key}", [.. alike], arm => arm.Rows);
            if (Question.Axis != Axis.Times && alike.First().Counts[0].Events is not null)
            {
                yield return CountRow("  events", [.. alike], arm => arm.Events);
            }
        }

        foreach (
            string arm in models.SelectMany(one => ArmWords.InOrder(one.Check.Arms), (_, size) => size.Name).Distinct()
        )
        {
            string when = Question.IsSustained ? ", at the end" : "";
            yield return Row($"{(Question.Over is null ? "" : "least ")}effective {Unit}s, {arm}{when}", models, one =>
                one.Check.Arms.FirstOrDefault(size => size.Name == arm) is { } own ? Digits.Fixed(own.Effective, 0) : ""
            );
        }

        if (Array.FindAll(models, one => one.Check.Smds.Count > 0) is [_, ..] compared)
        {
            yield return Row("largest SMD", compared, one => Digits.Fixed(one.Check.LargestSmd, 3));
        }
    }

    protected IEnumerable<string[]> Footer(bool isFull)
    {
        string[][] RowIf(bool applies, string label, Func<ResultPart, string> cell) =>
            applies
                ?
                [
                    [label, .. Parts.Select(cell)],
                ]
                : [];

        bool isLearnt = Parts[0].Details.Explained is not null;
        return
        [
            .. Estimates
                .Where(one => one.Part.Checks.Length > 1)
                .GroupBy(one =>
                    FigureText.Join(
                        "p: same in all groups",
                        one.Arm,
                        Words.Term(one),
                        Question.Axis == Axis.Times ? Words.Point(one) : Point(one)
                    )
                )
                .Select(same => Row(same.Key, same, one => Digits.Probability(one.Row.EqualGroupsP))),
            .. RowIf(isLearnt, "out-of-fold R²", part => Digits.Fixed(part.Details.Explained!.Value.Learner, 3)),
            .. RowIf(isLearnt, "  of a linear model", part => Digits.Fixed(part.Details.Explained!.Value.Linear, 3)),
            .. EstimateText.DrawRows(Parts),
            .. RowIf(
                Parts[0].Copies.Count > 0,
                Parts[0].Estimates.Length > 1 ? "most missing information" : "missing information",
                part => Digits.Percent(part.Estimates.Max(one => one.Row.MissingShare), 0)
            ),
            .. RowIf(
                Estimates.Any(one => one.Degrees is not null),
                Parts[0].Copies.Count > 0 && Parts[0].Estimates.Length > 1
                    ? "least degrees of freedom"
                    : "degrees of freedom",
                part =>
                    part.Estimates.Min(one => one.Row.Degrees) is < 1e4 and var degrees
                        ? Digits.Fixed(degrees, 0)
                        : "many"
            ),
            .. RowIf(isFull && Question.Population == Population.Compliers, "share of compliers", part =>
                Digits.Fixed(part.Model.ComplierShare, 3)
            ),
            .. RowIf(Question.Trim > 0, Question.Over is null ? "rows trimmed" : "most controls trimmed", part =>
                Wording.Count(part.TrimmedRows)
            ),
            .. RowIf(Question.Observed is not null, "outcomes missing", part => Wording.Count(part.MissingOutcomes)),
        ];
    }
}
