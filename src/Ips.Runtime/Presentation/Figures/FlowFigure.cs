using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The rows of the data, those that each step left out, and those in each arm of one model.</summary>
internal sealed class FlowFigure
{
    private readonly Model model;
    private readonly ImmutableList<RowStep> steps;

    private FlowFigure(Model model) => (this.model, steps) = (model, Steps(model.Plan.Study));

    private ModelFrame Frame => model.Plan.Frame;

    public static Canvas Of(Model model)
    {
        var figure = new FlowFigure(model.Shown);
        FlowChart chart = figure.Chart();
        string? copies =
            model.Copies.Count == 0 ? null
            : model.Copies.All(copy => Words(new FlowFigure(copy).Chart()).SequenceEqual(Words(chart)))
                ? $"The counts are the same in all {model.CopyCount} imputed copies."
            : $"The counts differ between the {model.CopyCount} imputed copies, and these are of the first.";
        return new Canvas([]) { Chart = chart, Notes = [.. figure.Notes().Append(copies).OfType<string>()] };
    }

    /// <summary>All its text, by which two charts can be compared.</summary>
    public static IEnumerable<string> Words(FlowChart chart) =>
        chart
            .Stages.SelectMany(stage => new[] { stage.LeftOut, stage.Box })
            .OfType<FlowBox>()
            .Concat(chart.Branches)
            .SelectMany(box => box.Details.Prepend(box.Heading));

    private static ImmutableList<RowStep> Steps(Study study)
    {
        switch (study)
        {
            // A history's subset chooses the rows that its score is fitted to, and the others are weighted too.
            case HistoryStudy:
                return study
                    .Frame.GivenTrail.Then(RowChange.ZeroWeight, study.Frame.Scope with { Table = study.Rows })
                    .Steps;
            case AdoptionStudy adoption:
                HashSet<int> used = FlowBranches.UnitsInCells(adoption);
                Table rows = adoption.Rows.Where(row => used.Contains(adoption.Units.UnitOf[row]));
                return study.Frame.Trail.Then(RowChange.InNoCell, study.Frame.Scope with { Table = rows }).Steps;
            default:
                return study.Frame.Trail.Steps;
        }
    }

    private static string Size(RowStep step) =>
        step.Units is var (_, units) ? FlowBranches.Size(units, step.Rows) : FlowBranches.Size(step.Rows);

    private static FlowBox Excluded(RowStep before, RowStep after, IEnumerable<string> reasons)
    {
        int rows = before.Rows - after.Rows;
        string size =
            (before.Units, after.Units) is (var (column, had), var (same, has)) && column == same
                ? $"{Wording.Count(rows, "row")}; {Wording.Count(had - has, "unit")} lost altogether"
                : FlowBranches.Size(rows);
        return new FlowBox($"Excluded ({size})", [.. reasons]);
    }

    private FlowChart Chart()
    {
        List<FlowStage> stages = [];
        foreach ((int index, RowStep step) in steps.Index())
        {
            string? made = step.Change switch
            {
                RowChange.Read => "In the data",
                RowChange.MadeByCode => "In the prepared data",
                RowChange.Split => "Follow-up split into periods",
                RowChange.Unstacked => "In each imputed copy",
                _ => null,
            };
            bool isLast = index == steps.Count - 1;
            string heading = made is null
                ? (isLast ? "Analysed" : "Remaining")
                : made + (isLast ? ", all analysed" : "");
            FlowBox? leftOut = made is null ? Excluded(steps[index - 1], step, Reasons(step)) : null;
            stages.Add(new FlowStage(new FlowBox(heading, Size(step)), leftOut));
        }

        return new FlowChart(stages, FlowBranches.Of(model));
    }

    private IEnumerable<string> Reasons(RowStep step) =>
        step switch
        {
            { Condition: var (written, names) } => [new ConditionWords(model, names).Failed(written)],
            { Change: RowChange.ZeroWeight } => ["Sampling weight of 0"],
            { Change: RowChange.Design } => ["No untreated period to compare with, or start of treatment unknown"],
            { Change: RowChange.InNoCell } => ["In no comparison, for lack of periods or of controls"],
            { Change: RowChange.Gaps } => Frame.Gaps.Select(gap =>
                $"{new ConditionWords(model, Frame.Scope).Of(gap.Cause)} is missing"
                + (Frame.Gaps.Count > 1 ? $" ({FlowBranches.Size(gap.Rows)})" : "")
            ),
            _ => ["Left out by the analysis code"],
        };

    private IEnumerable<string> Notes()
    {
        if (Frame.Gaps.Sum(gap => gap.Rows) > Frame.Incomplete)
        {
            yield return "A row may lack more than one value.";
        }

        if (model.Plan.Study is HistoryStudy history && Frame.Rows.RowCount < history.Rows.RowCount)
        {
            yield return $"The probability of {(history.IsDropout ? "loss" : "treatment")} was modelled on "
                + $"{Wording.Count(Frame.Rows.RowCount)} of the rows, and all were weighted.";
        }
    }
}
