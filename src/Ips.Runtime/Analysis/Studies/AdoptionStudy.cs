using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary><c>design=did</c>: each cohort is weighted against its controls, in each pair of periods.</summary>
internal sealed class AdoptionStudy : Study
{
    private readonly AdoptionDates dates;

    public AdoptionStudy(ModelPlan plan, Scope scope)
        : base(plan)
    {
        Panel = RequirePanel(scope);
        dates = new AdoptionDates(Spec, scope, Panel);
        int anticipation = (scope with { Table = null }).Whole(
            Spec.Settings,
            "anticipation",
            0,
            Math.Max(0, Panel.PeriodCount - 2)
        ) ?? 0;
        WarnOfUndated(scope.Warn);
        int[] CohortsOf(Table rows) =>
            Array.ConvertAll(ModelPlan.PositionsIn(scope.Table!, rows), row => dates.OfUnit[dates.Rows.UnitOf[row]]);

        Table Dated(Table rows)
        {
            int[] cohorts = CohortsOf(rows);
            return cohorts.Any(cohort => cohort > anticipation && cohort != Adoption.Never)
                ? rows.Where(row => cohorts[row] > anticipation)
                : throw NoCohort();
        }

        Arms EverTreated(Scope rows) =>
            new(
                Spec.Left.ToString(),
                Array.ConvertAll(CohortsOf(rows.Table!), cohort => cohort == Adoption.Never ? 0 : 1),
                ["control", "treated"]
            )
            {
                Values = ["control", "treated"],
            };

        Frame = new ModelFrame(
            Spec,
            scope,
            [],
            new FrameRules
            {
                Narrow = Dated,
                Treatment = EverTreated,
                LeftMayBeMissing = dates.AreTimes,
                Reserved = [Panel.Unit, Panel.Time],
            }
        );
        Units = Panel.Locate(Frame.Rows);
        int[] firstRows = [.. Enumerable.Range(0, Units.UnitCount).Select(unit => Units.RowsOf(unit)[0])];
        int[] cohortOf = Vectors.Take(CohortsOf(Frame.Rows), firstRows);
        Adoption = new Adoption(
            cohortOf,
            RowsByPeriod(),
            [.. Enumerable.Range(0, Panel.PeriodCount).Select(Panel.TimeLabel)]
        )
        {
            ComparesNotYet = Spec.Settings.Word("comparison") == "not_yet",
            HasVaryingBase = Spec.Settings.Word("base") == "varying",
            Anticipation = anticipation,
            Examples = cohortOf.Distinct().ToDictionary(one => one, one => UnitName(cohortOf.IndexOf(one))),
        };

        // The one column puts the units in the order of their labels, for the draws of a bootstrap.
        SamplingDesign sampling = UnitValues.Sampling(Spec, Frame.Mass, Frame.Clusters?.OfRow, Units, Panel);
        Sample = new Sample(
            Matrix.Over(Vectors.Indices(Units.UnitCount)),
            ["unit"],
            Vectors.Take(Frame.Treatment.OfRow, firstRows),
            null,
            sampling
        );
        SharedUnits = [.. CohortWeights.Shared(Adoption)];
        Cells = [.. SharedUnits.SelectMany(shared => shared.Cells).OrderBy(cell => (cell.Cohort, cell.Period))];
        if (!Cells.Any(cell => cell.IsAfter))
        {
            throw NoControls();
        }

        AdoptionWarnings.OfCohorts(this, scope.Warn);
    }

    public override ModelFrame Frame { get; }

    public override Sample Sample { get; }

    public PanelLayout Panel { get; }

    /// <summary>Of the frame's rows.</summary>
    public PanelRows Units { get; }

    public Adoption Adoption { get; }

    /// <summary>Those that have both arms.</summary>
    public CohortCell[] Cells { get; }

    /// <summary>The same cells, by the units that they share.</summary>
    public (CohortCell[] Cells, int[] Units)[] SharedUnits { get; }

    public override bool HasScore => false;

    public override string Unit => "unit";

    public override string SlicedBy => "cohort";

    public override string Shown => "The periods in which each cohort was observed and treated";

    public override string Coding =>
        field ??= string.Join(
            ' ',
            [
                $"Treated: from {Start}; controls: {Controls}.",
                $"Units by cohort: {Wording.List(CohortSizes, most: 30)}.",
                .. AdoptionNotes.OfDates(dates, Adoption.Anticipation),
                .. AdoptionNotes.OfCells(this),
            ]
        );

    private string Start =>
        dates.AreTimes
            ? $"the {Panel.Time} in {Spec.Left}"
            : $"the first {Panel.Time} with {Spec.Left} = {dates.TreatedValue}";

    private IEnumerable<string> CohortSizes =>
        Adoption
            .Cohort.CountBy(cohort => cohort)
            .OrderBy(size => size.Key)
            .Select(size => $"{CohortName(size.Key)}: {Wording.Count(size.Value)}");

    private string Controls => Adoption.ComparesNotYet ? "the never and the not yet treated" : "the never treated";

    private string Base =>
        (
            Adoption.Anticipation == 0
                ? "the last period before treatment"
                : $"the period {Adoption.Anticipation + 1} before treatment"
        ) + (Adoption.HasVaryingBase ? ", or before that the previous period" : "");

    public string CohortName(int cohort) => cohort == Adoption.Never ? "never" : Panel.TimeLabel(cohort);

    public string UnitName(int unit) => UnitValues.Name(Panel, Units, unit);

    public override WeightFit Fit(KernelCache kernels, Compute compute)
    {
        // With no covariate that varies in a cell, every method gives equal weights.
        WeightFit FitCell(Sample cell, Compute within)
        {
            ModelMatrix columns = cell.Balance ?? cell.Design;
            bool varies = Enumerable.Range(0, columns.Columns).Any(columns.Varies);
            return (varies ? Plan.Method : WeightMethod.Of(ScoreMethod.None)).Fit(
                cell,
                Plan.Options,
                new KernelCache(),
                within
            );
        }

        return new CohortWeights(Sample, Adoption, FrameSample(null), Plan.Options, FitCell, compute);
    }

    public override Inquiry Inquire(EffectPlan effect) => new AdoptionInquiry(this, effect, Plan).Build();

    public override void WarnOfFit(Model model, Warn warn) => AdoptionWarnings.OfFit(model, warn);

    /// <summary>A group has the fewest effective units, and the largest differences, of any of its cells.</summary>
    public override WeightCheck[] Check(Model model, EstimateRequest request, ArmWeighting weighting, Compute compute)
    {
        (CellFit Shared, ArmWeighting Weighting)[] fits =
        [
            .. ((AdoptionRequest)request).InUse((CohortWeights)model.Fitted, compute),
        ];
        WeightCheck OfCell(CellFit shared, ArmWeighting own, Subgroup group)
        {
            var check = WeightCheck.Of(own, group, ColumnsOf(model, shared));

            // A cell's trim is a choice of its rows, and those that it leaves out are still its controls.
            int controls = own.ArmOfRow.Where((arm, unit) => arm == 0 && group.Has(unit)).Count();
            return check with
            {
                Group = group with { Label = Adoption.Name(shared.Cells[^1]) },
                Arms = [check.Arms[0] with { Rows = controls }, check.Arms[1]],
            };
        }

        WeightCheck Worst(Subgroup level)
        {
            WeightCheck[] cells =
            [
                .. from fit in fits
                let own = AdoptionRequest.Within(level, fit.Shared, Adoption)
                where own is not null
                select OfCell(fit.Shared, fit.Weighting, own),
            ];
            ArmSize[] fewest =
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(arm => cells.Select(cell => cell.Arms[arm]).MinBy(size => size.Effective)!),
            ];
            return new WeightCheck(level, fewest, [.. cells.SelectMany(cell => cell.Smds)]) { Cells = cells };
        }

        return Array.ConvertAll(Groups.Each(request.Groups), Worst);
    }

    public override void WarnOfWeights(ResultPart part, Warn warn) => AdoptionWarnings.OfWeights(part, warn);

    /// <summary>Each cohort at its last clean period, with the controls of its first cell after that.</summary>
    public override Slice[] Slices(Model model, Groups? groups, Compute compute) =>
        [
            .. from fit in ((CohortWeights)model.Fitted).Fits
            from cell in fit.Cells
            where cell.Period > cell.Base && cell.Base == Adoption.LastClean(cell.Cohort)
            group (fit, cell) by cell.Cohort into cohort
            let first = cohort.MinBy(one => one.cell.Period).fit
            select new Slice(
                ArmWeighting.Of(first.Fit, compute),
                Subgroup.All with
                {
                    Label = CohortName(cohort.Key),
                },
                ColumnsOf(model, first),
                BaseRows(first)
            ),
        ];

    public override IEnumerable<string> Facts(Model model) =>
        [
            $"Difference in differences in {Wording.Count(Cells.Length, "cell")}, each against {Base}, "
                + $"with {Wording.Count(((CohortWeights)model.Fitted).Fits.Length, "fit")}.",
            Coding,
        ];

    public override string Prose(Bibliography sources) =>
        $"We did so for each cohort of units that started treatment together, against {Controls}, with the covariates "
        + $"of {Base}, for difference in differences with staggered adoption {sources.Cite(Source.Staggered)}. "
        + "That takes the cohort and its weighted controls to have parallel trends without treatment.";

    private int[] BaseRows(CellFit fit) => Vectors.Take(Adoption.RowAt[fit.Cells[0].Base], fit.Units);

    private BalanceColumn[] ColumnsOf(Model model, CellFit fit)
    {
        int[] rows = BaseRows(fit);
        return Array.ConvertAll(model.Covariates.ToCompare, column =>
            BalanceColumn.Of(column.Name, Vectors.Take(column.Values.ToArray(), rows), fit.Fit.Sample.Treatment, 2)
        );
    }

    private int[][] RowsByPeriod()
    {
        MemoryBudget.Require(
            4.0 * Panel.PeriodCount * Units.UnitCount,
            "A panel of so many units and periods",
            "Round the times to fewer periods."
        );
        int[][] rows =
        [
            .. Enumerable.Range(0, Panel.PeriodCount).Select(_ => Enumerable.Repeat(-1, Units.UnitCount).ToArray()),
        ];
        foreach ((int row, int unit) in Units.UnitOf.Index())
        {
            rows[Units.PeriodOf[row]][unit] = row;
        }

        return rows;
    }

    private void WarnOfUndated(Warn warn)
    {
        if (
            Vectors.Where(dates.OfUnit.Length, unit => dates.OfUnit[unit] == AdoptionDates.Unknown)
            is [int first, ..] undated
        )
        {
            warn(
                "undated-units",
                $"Left out {Wording.Count(undated.Length, "unit")}, such as {dates.Name(first)}, with no row just "
                    + "before the first treated one, so that the start is not known. "
                    + "Give each unit's first treated time as the left side."
            );
        }
    }

    private IpsException NoCohort()
    {
        string example =
            dates.OfUnit.IndexOf(0) is >= 0 and int unit ? $": {dates.Name(unit)} is treated from the start"
            : dates.AfterTheEnd is [int late, ..] ? $": {dates.Name(late)} starts after the end"
            : "";
        return new IpsException(
            $"No unit starts treatment after a clean period of {Panel.Time}, which runs from {Panel.TimeLabel(0)} to "
                + $"{Panel.TimeLabel(Panel.PeriodCount - 1)}{example}. {Spec.Left} must be each unit's first treated "
                + $"{Panel.Time}, or else 0 before that and 1 from then on. "
                + "A column that marks the ever treated will not do.",
            Spec.Left.Location
        );
    }

    private IpsException NoControls()
    {
        string fix =
            Adoption.ComparesNotYet || Adoption.Cohort.Contains(Adoption.Never)
                ? "A cohort and its controls need rows both in its last clean period and in a treated one."
                : "With no unit that is never treated, use comparison=not_yet. "
                    + "If some are, give them 0 or a gap as their first treated time.";
        return new IpsException(
            string.Join(
                ' ',
                [
                    $"No cohort has controls once it is treated. {fix}",
                    .. AdoptionNotes.OfDates(dates, Adoption.Anticipation),
                ]
            ),
            Spec.Left.Location
        );
    }
}
