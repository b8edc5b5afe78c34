using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>An effect of a <c>design=did</c> model, in numbers.</summary>
internal sealed class AdoptionInquiry(AdoptionStudy study, EffectPlan effect, ModelPlan model)
{
    private readonly Over over = Choice.Of<Over>(effect.Options.Word("over"));

    private PanelLayout Panel => study.Panel;

    public Inquiry Build()
    {
        List<(EstimateKey Key, CohortCell[] Cells)> rows = Rows(effect.Constants);
        HashSet<CohortCell> cells = [.. rows.SelectMany(row => row.Cells)];
        Expression written = effect.Statement.Outcomes()[0];
        bool[] isRead = RowsIn(cells, cell => [cell.Period, cell.Base]);
        Scope scope = model.ScopeNow(effect.Constants, effect.Workspace);
        RequirePresent(new MissingRows([written], scope), isRead, "The outcome", written);

        EstimateInputs inputs = effect.InputsOf(model, row => isRead[row]);
        double[] outcome = inputs.Outcome();
        (Question question, RowFilter filter) = inputs.Common(written, Population.Treated);
        var adjust = Adjustment(inputs, cells);
        var request = new AdoptionRequest(outcome, over, rows)
        {
            Groups = inputs.UnitGroups(study.Units, Panel, ofUnits: true),
            Filter = filter with { Chosen = null },
            Uncertainty = question.Uncertainty,
            Adjust = adjust is null ? null : OutcomeModelOf(adjust.Value.Numbers, cells, question.Uncertainty.Seed),
            FirstExposed = EventTime(-study.Adoption.Anticipation),
        };
        question = effect.Describe(question, adjust?.Terms, request.Adjust) with
        {
            Axis = Axis.Periods,
            At = [.. rows.Select(row => row.Key.At).Distinct()],
            Over = over,
            AxisName = over switch
            {
                Over.Event => Panel.IsEven ? "time since treatment" : "periods since treatment",
                Over.Cohort => "cohort",
                _ => Panel.Time,
            },
            PointNames =
                over == Over.Event
                    ? null
                    : Panel.Times.Index().ToDictionary(time => time.Item, time => Panel.TimeLabel(time.Index)),
            Reference =
                over == Over.Event && !study.Adoption.HasVaryingBase
                    ? EventTime(-1 - study.Adoption.Anticipation)
                    : null,
        };
        return new Inquiry(
            question,
            request,
            inputs.Truth(
                Groups.Each(request.Groups).Length * (1 + rows.Count),
                "the overall effect first and then its rows"
            )
        );
    }

    /// <summary>Whether each row of the panel is one of a cell's, in some of that cell's periods.</summary>
    private bool[] RowsIn(HashSet<CohortCell> cells, Func<CohortCell, int[]> periods)
    {
        bool[] isUsed = new bool[study.Rows.RowCount];
        foreach ((CohortCell[] shared, int[] units) in study.SharedUnits)
        {
            foreach (int period in shared.Where(cells.Contains).SelectMany(periods).Distinct())
            {
                int[] rowAt = study.Adoption.RowAt[period];
                Array.ForEach(units, unit => isUsed[rowAt[unit]] = true);
            }
        }

        return isUsed;
    }

    /// <summary>The terms are read only in base periods, so they may have gaps elsewhere.</summary>
    private (Regressors Numbers, TermsInUse Terms)? Adjustment(EstimateInputs inputs, HashSet<CohortCell> cells)
    {
        if (effect.Statement.TermsOf("adjust", inputs.Scope, model.Frame.Reserved) is not { } plan)
        {
            return null;
        }

        Expression terms = effect.Options["adjust"]!;
        var missing = new MissingRows(plan.Sources, inputs.Scope);
        if (missing.Count > 0)
        {
            RequirePresent(missing, RowsIn(cells, cell => [cell.Base]), "A term of adjust=", terms);
        }

        return inputs.Regressors(plan, "adjust=", terms, inputs.Scope, missing.Complete);
    }

    private void RequirePresent(MissingRows missing, bool[] isUsed, string what, Expression place)
    {
        if (missing.Count == 0)
        {
            return;
        }

        int[] gaps = [.. study.Units.Sorted.Where(row => isUsed[row]).Except(missing.Complete)];
        if (gaps is [int first, ..])
        {
            throw new IpsException(
                $"{what} is missing in {Wording.Count(gaps.Length, "row")} that the cells of model {model.Name} use, "
                    + $"as for {study.UnitName(study.Units.UnitOf[first])} at {Panel.Time} "
                    + $"{Panel.TimeLabel(study.Units.PeriodOf[first])}. Put keep !missing({missing.FirstCause}) "
                    + "before the model: a unit then counts in the cells where it has both rows.",
                place.Location
            );
        }
    }

    private string PointName(double at) =>
        over == Over.Event ? Wording.Number(at) : Panel.TimeLabel(Panel.PeriodFrom(at));

    /// <summary>With even periods it is in the time's own units, less what rounding adds.</summary>
    private double EventTime(int periods) =>
        Panel.IsEven ? Math.Round(periods * (Panel.Times[1] - Panel.Times[0]), 9) : periods;

    private EstimateKey KeyOf(CohortCell cell) =>
        over switch
        {
            Over.Event => new(Arm: 1, At: EventTime(cell.Period - cell.Cohort)),
            Over.Cohort => new(Arm: 1, At: Panel.Times[cell.Cohort]),
            Over.Period => new(Arm: 1, At: Panel.Times[cell.Period]),
            _ => new(Arm: 1, Term: Panel.TimeLabel(cell.Cohort), At: Panel.Times[cell.Period]),
        };

    private List<(EstimateKey Key, CohortCell[] Cells)> Rows(Scope scope)
    {
        IEnumerable<CohortCell> cells = study.Cells.Where(cell => cell.IsAfter || over is Over.Event or Over.Cell);
        List<(EstimateKey Key, CohortCell[] Cells)> rows =
        [
            .. cells
                .GroupBy(KeyOf, (key, same) => (key, same.ToArray()))
                .OrderBy(row => over == Over.Cell ? 0 : row.key.At),
        ];
        if (
            (over == Over.Event ? effect.Options.Points(scope, _ => true, "") : effect.Options.Times(scope, Panel))
            is not { } at
        )
        {
            return rows;
        }

        // A range such as -3 to 3 passes over the reference period, which has no row.
        IEnumerable<double> known = rows.Select(row => row.Key.At)
            .Concat(over == Over.Event ? [EventTime(-1 - study.Adoption.Anticipation)] : []);
        if (at.Except(known).ToArray() is [double stray, ..])
        {
            string given = over != Over.Event && Panel.AreDates ? "a date with no row" : Wording.Number(stray);
            throw Evaluator.Mistake(
                $"at= has {given}, and with over={over.Word()} the rows are at "
                    + $"{Wording.List(rows.Select(row => row.Key.At).Distinct().Select(PointName), most: 30)}.",
                effect.Options["at"]!
            );
        }

        rows.RemoveAll(row => !at.Contains(row.Key.At));
        return rows.Exists(row => row.Cells[0].IsAfter)
            ? rows
            : throw Evaluator.Mistake(
                "at= keeps no row after treatment, so there is no overall effect. Add one.",
                effect.Options["at"]!
            );
    }

    /// <summary>A unit keeps its fold in every cell.</summary>
    private OutcomeModel OutcomeModelOf(Regressors terms, HashSet<CohortCell> wanted, long seed)
    {
        if (LearnerChoice.Of(effect.Options, effect.Workspace.Learners) is not { } learner)
        {
            return new OutcomeModel(terms, Family.Gaussian);
        }

        foreach ((CohortCell[] cells, int[] units) in study.SharedUnits.Where(one => wanted.Overlaps(one.Cells)))
        {
            HashSet<int> controls = [.. units.Where(unit => study.Adoption.Cohort[unit] != cells[0].Cohort)];
            CrossFittedModel.RequireSize(controls.Contains, $"control ({study.Adoption.Name(cells[0])})", study.Sample);
        }

        Folds folds = Folds.Of(study.Sample, study.Sample.Design.SortKeys, _ => true, seed);
        return new CrossFittedModel(terms, Family.Gaussian, learner, folds.Take(study.Units.UnitOf), seed);
    }
}
