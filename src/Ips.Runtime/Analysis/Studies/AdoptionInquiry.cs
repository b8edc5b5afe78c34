using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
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
        EstimateInputs inputs = effect.InputsOf(model);
        double[] outcome = inputs.Outcome();
        (Question question, RowFilter filter) = inputs.Common(effect.Statement.Outcomes()[0], Population.Treated);
        List<(EstimateKey Key, CohortCell[] Cells)> rows = Rows(inputs.Scope);
        var adjust = effect.Adjustment(inputs);
        var request = new AdoptionRequest(outcome, over, rows)
        {
            Groups = inputs.UnitGroups(study.Units, Panel, ofUnits: true),
            Filter = filter,
            Uncertainty = question.Uncertainty,
            Adjust = adjust is null ? null : OutcomeModelOf(adjust.Value.Numbers, question.Uncertainty.Seed),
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
            throw Evaluator.Mistake(
                $"at= has {Wording.Number(stray)}, and with over={over.Word()} the rows are at "
                    + $"{Wording.List(rows.Select(row => Wording.Number(row.Key.At)).Distinct(), most: 30)}.",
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
    private OutcomeModel OutcomeModelOf(Regressors terms, long seed)
    {
        if (LearnerChoice.Of(effect.Options, effect.Workspace.Learners) is not { } learner)
        {
            return new OutcomeModel(terms, Family.Gaussian);
        }

        foreach ((CohortCell[] cells, int[] units) in CohortWeights.Shared(study.Adoption))
        {
            HashSet<int> controls = [.. units.Where(unit => study.Adoption.Cohort[unit] != cells[0].Cohort)];
            CrossFittedModel.RequireSize(controls.Contains, $"control ({study.Adoption.Name(cells[0])})", study.Sample);
        }

        Folds folds = Folds.Of(study.Sample, [study.Sample.Design], _ => true, seed);
        return new CrossFittedModel(terms, Family.Gaussian, learner, folds.Take(study.Units.UnitOf), seed);
    }
}
