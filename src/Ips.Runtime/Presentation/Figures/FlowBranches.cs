using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The last boxes of a flow diagram, among which a model's rows are divided.</summary>
internal static class FlowBranches
{
    public static FlowBox[] Of(Model model) =>
        model.Plan.Study switch
        {
            DoseStudy => [],
            AdoptionStudy adoption => Cohorts(adoption),
            HistoryStudy history => Histories(model, history),
            _ => ByArm(model),
        };

    public static string Size(int rows) => $"n = {Wording.Count(rows)}";

    public static string Size(int units, int rows) => $"{Wording.Count(units, "unit")}, {Wording.Count(rows, "row")}";

    public static HashSet<int> UnitsInCells(AdoptionStudy study) =>
        [.. study.SharedUnits.SelectMany(shared => shared.Units)];

    /// <summary>As in "Smoker: yes".</summary>
    private static string Name(Model model, Expression variable, Arms arms, int arm) =>
        $"{FigureText.Of(model, variable)}: "
        + arms.Labels[arm] switch
        {
            "TRUE" => "yes",
            "FALSE" => "no",
            "1" or "0" when arms.Labels is ["0", "1"] => arm == 1 ? "yes" : "no",
            var label => label,
        };

    private static FlowBox[] ByArm(Model model)
    {
        ModelFrame frame = model.Plan.Frame;
        Arms arms = frame.Instrument ?? frame.Treatment;
        FlowBox Box(int arm)
        {
            int[] rows = Vectors.Where(arms.OfRow.Length, row => arms.OfRow[row] == arm);
            string size = frame.Scope.Panel is { } panel
                ? Size(panel.Locate(frame.Rows.Take(rows)).UnitCount, rows.Length)
                : Size(rows.Length);
            string Taking(int treatment) =>
                $"{Name(model, model.Spec.Left, frame.Treatment, treatment)} "
                + $"({Size(rows.Count(row => frame.Treatment.OfRow[row] == treatment))})";

            return model.Spec.Instrument is { } instrument
                ? new FlowBox(Name(model, instrument, arms, arm), size, Taking(1), Taking(0))
                : new FlowBox(Name(model, model.Spec.Left, arms, arm), size);
        }

        return Array.ConvertAll(ArmWords.Order(arms.Count), Box);
    }

    private static FlowBox Box(string heading, IEnumerable<int> units, PanelRows rows) =>
        new(heading, Size(units.Count(), units.Sum(unit => rows.RowsOf(unit).Length)));

    private static FlowBox[] Cohorts(AdoptionStudy study) =>
        [
            .. from unit in UnitsInCells(study)
            group unit by study.Adoption.Cohort[unit] into cohort
            orderby cohort.Key
            select Box(
                cohort.Key == Adoption.Never ? "Never treated" : $"First treated in {study.CohortName(cohort.Key)}",
                cohort,
                study.Units
            ),
        ];

    private static FlowBox[] Histories(Model model, HistoryStudy study)
    {
        string treatment = FigureText.Of(model, model.Spec.Left);
        string treated = study.Treatment.Labels is ["0", "1"] or ["FALSE", "TRUE"] or [_]
            ? $"{treatment}:"
            : $"{treatment}: {study.Treatment.Labels[1]}";
        string[] headings = study.IsDropout
            ? ["Lost to follow-up", "Not lost"]
            : [$"{treated} in every period", $"{treated} in some periods", $"{treated} in no period"];

        // A dropout model's arms are on the rows that could be lost, and a treatment's on all.
        (Table rows, int[] arms) = study.IsDropout
            ? (study.Frame.Rows, study.Frame.Treatment.OfRow)
            : (study.Rows, study.Treatment.OfRow);
        HashSet<int> marked = [.. Vectors.Where(arms.Length, row => arms[row] == 1).Select(rows.RowNumber)];
        int Kind(int unit)
        {
            int[] own = study.Units.RowsOf(unit).ToArray();
            int count = own.Count(row => marked.Contains(study.Rows.RowNumber(row)));
            return count == 0 ? headings.Length - 1
                : count == own.Length || study.IsDropout ? 0
                : 1;
        }

        return
        [
            .. from unit in Enumerable.Range(0, study.Units.UnitCount)
            group unit by Kind(unit) into kind
            orderby kind.Key
            select Box(headings[kind.Key], kind, study.Units),
        ];
    }
}
