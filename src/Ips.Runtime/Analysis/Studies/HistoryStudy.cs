using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Design;
using Ips.Runtime.Events;
using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>
/// <c>design=sequential</c> and <c>dropout</c>, and their products. One score is fitted to the frame's rows, and
/// every row of the panel gets a weight.
/// </summary>
internal sealed class HistoryStudy : Study
{
    private readonly int[] fittedRows;

    public HistoryStudy(ModelPlan plan, Scope scope)
        : base(plan)
    {
        (Panel, Factors) = (RequirePanel(scope), [this]);
        var sampling = Spec.Sampling is { } weights ? new SamplingWeights(weights, scope with { Random = null }) : null;
        Rows = sampling?.Rows ?? scope.Table!;
        RowMass = sampling?.Mass(Vectors.Indices(Rows.RowCount)) ?? Vectors.Filled(Rows.RowCount, 1.0 / Rows.RowCount);
        Units = Panel.Locate(Rows);
        History = HistoryChecks.Unbroken(Units, Panel);
        Frame = new ModelFrame(
            Spec,
            scope,
            [],
            new FrameRules
            {
                Narrow = CanBeLost,
                RefuseGaps = Gap,
                Reserved = [Panel.Unit],
            }
        );
        fittedRows = ModelPlan.PositionsIn(Rows, Frame.Rows);
        Scope all = scope with { Table = Rows, Random = null };
        Treatment =
            IsDropout ? Arms.One(Spec.Left.ToString(), Rows.RowCount)
            : fittedRows.Length == Rows.RowCount ? Frame.Treatment
            : TreatmentOf(all);
        int[]? clusters = Spec.Cluster is { } cluster ? Categories.Of(cluster, "cluster", all).OfRow : null;
        UnitValues.Sampling(Spec, RowMass, clusters, Units, Panel);
        Sample = new Sample(
            new Matrix(Rows.RowCount, 0),
            [],
            Treatment.OfRow,
            null,
            new SamplingDesign(RowMass, clusters ?? Units.UnitOf)
        )
        {
            ArmNames = IsDropout ? ["all"] : ["untreated", "treated"],
        };
        RequireCovariates(scope.Warn);
        if (IsDropout)
        {
            HistoryChecks.RequireLast(
                this,
                Vectors.Spread(Matrix.Over(Frame.Treatment.OfRow).Data, fittedRows, Rows.RowCount),
                $"it is lost ({Spec.Left})",
                " If the left side says who stays, write its opposite."
            );
        }
        else
        {
            HistoryWarnings.OfLastingTreatment(this, fittedRows, scope.Warn);
        }
    }

    /// <summary>The product of two, under a plan that has the formula of the one that leads.</summary>
    public HistoryStudy(ModelPlan plan, HistoryStudy first, HistoryStudy second)
        : base(plan)
    {
        (first, second) = ReferenceEquals(first.Spec, plan.Spec) ? (first, second) : (second, first);
        if (
            !first.Rows.HasRowsOf(second.Rows)
            || !first.RowMass.SequenceEqual(second.RowMass)
            || (first.Panel.Unit, first.Panel.Time) != (second.Panel.Unit, second.Panel.Time)
        )
        {
            throw Evaluator.Mistake(
                $"The models of {plan.Name} were fitted to different rows or panels. Put any keep before both."
            );
        }

        (Panel, Rows, RowMass, Units, History, Frame) = (
            first.Panel,
            first.Rows,
            first.RowMass,
            first.Units,
            first.History,
            first.Frame
        );
        (Treatment, Sample, fittedRows, Factors) = (
            first.Treatment,
            first.Sample,
            first.fittedRows,
            [.. first.Factors, .. second.Factors]
        );
    }

    public override ModelFrame Frame { get; }

    public override Sample Sample { get; }

    public override Table Rows { get; }

    public override double[] RowMass { get; }

    public override Arms Treatment { get; }

    public PanelLayout Panel { get; }

    public PanelRows Units { get; }

    public History History { get; }

    /// <summary>Itself, or the models that it multiplies.</summary>
    public HistoryStudy[] Factors { get; }

    public bool IsDropout => Spec.Design == ModelDesign.Dropout;

    public override string SlicedBy => Panel.Time;

    public override string Shown => "The weights in each period";

    public override string Coding =>
        string.Join(
            ' ',
            Factors
                .Select(one => one.OwnCoding)
                .Append($"Errors are clustered by {Spec.Cluster?.ToString() ?? Panel.Unit}.")
        );

    private string OwnCoding =>
        $"{(IsDropout ? "Lost after a row" : "Treated in a period")}: "
        + $"{Frame.Treatment.Name} = {Frame.Treatment.Values[1]}.";

    /// <summary>
    /// Of the models of a product, the one that gives it its arms. It refuses those that cannot be multiplied.
    /// </summary>
    public static ModelSpec Leading(IReadOnlyList<(string Name, ModelSpec Spec)> factors, Location? place)
    {
        IpsException Refusal(string message) => Evaluator.Mistake(message, place);

        if (factors.Count > 1 && factors.FirstOrDefault(factor => !factor.Spec.HasHistory) is ({ } name, { } spec))
        {
            throw Refusal(
                $"Only models with design=sequential or dropout can be multiplied, and {name} has {spec.Kind}. "
                    + "For a treatment that is given once, use design=sequential with a subset= of the first period. "
                    + "With one row for each person, weight for lost outcomes with observed= on the effect."
            );
        }

        if (factors.DistinctBy(factor => factor.Spec.Left.ToString()).Count() < factors.Count)
        {
            throw Refusal(
                "Two models of the product have the same left side, which would be weighted for twice. "
                    + "To compare them, put a comma between them."
            );
        }

        return
            factors.DistinctBy(factor => (factor.Spec.Sampling?.ToString(), factor.Spec.Cluster?.ToString())).Count()
            == 1
            ? factors.OrderBy(factor => factor.Spec.Design).First().Spec
            : throw Refusal(
                "The models of a product must have the same sampling= and the same cluster=. Give both the same."
            );
    }

    public bool WasFittedTo(int row) => Array.BinarySearch(fittedRows, row) >= 0;

    public override WeightFit Fit(KernelCache kernels, Compute compute)
    {
        Sample own = FrameSample(Renumbered(Vectors.Take(Sample.Sampling.ClusterOfRow!, fittedRows))) with
        {
            ArmNames = IsDropout ? ["staying", "lost"] : ["untreated", "treated"],
        };
        WeightFit? numerator = Frame.Numerator is not { } terms
            ? null
            : WeightMethod
                .Of(ScoreMethod.Mle)
                .Fit(
                    own with
                    {
                        Design = terms.Values,
                        Names = terms.Names,
                        Balance = null,
                    },
                    new ScoreOptions(),
                    kernels,
                    compute
                );
        return new HistoryWeights(
            Sample,
            History,
            [new HistoryFactor(fittedRows, Plan.Method.Fit(own, Plan.Options, kernels, compute), numerator, IsDropout)]
        );
    }

    public override Inquiry Inquire(EffectPlan effect) => SustainedInquiry.Of(this, effect, Plan);

    public override void WarnOfFit(Model model, Warn warn)
    {
        base.WarnOfFit(model, warn);
        HistoryWarnings.OfFit(this, model, warn);
    }

    /// <summary>
    /// A sustained effect rests on the units that still follow each arm in the last period that is asked for.
    /// </summary>
    public override WeightCheck[] Check(Model model, EstimateRequest request, ArmWeighting weighting, Compute compute)
    {
        if (request is not SustainedRequest effect)
        {
            return base.Check(model, request, weighting, compute);
        }

        int last = effect.At.Max();
        Subgroup AtLast(Subgroup group) => new(group.Label, row => group.Has(row) && effect.Period[row] == last);

        return Array.ConvertAll(Groups.Each(request.Groups), group =>
            WeightCheck.Of(weighting, AtLast(group), []) with
            {
                Group = group,
            }
        );
    }

    public override void WarnOfWeights(ResultPart part, Warn warn)
    {
        HistoryWarnings.OfWeights(this, part, warn);
        if (part.Question.Regression is not null)
        {
            HistoryWarnings.OfRegression(this, part, warn);
        }
    }

    public override void CheckFollowUp(FollowUp followUp, RowFilter filter, Question question, Warn warn)
    {
        int[] units = Vectors.Take(Units.UnitOf, Vectors.Where(Rows.RowCount, filter.IsChosen));
        if (followUp.Entry is null && units.Distinct().Count() < units.Length)
        {
            throw Evaluator.Mistake(
                $"A unit has several rows, and {question.Outcome} would count each as a person from time 0. "
                    + "Give each row's start and stop, as in "
                    + $"Surv({(Panel.Event is null ? $"{Panel.Time} - 1, {Panel.Time}" : "start, stop")}, event).",
                question.Outcome
            );
        }

        HistoryChecks.CheckEvent(this, followUp.Event, question.Event!, warn);
    }

    public override Slice[] Slices(Model model, Groups? groups, Compute compute)
    {
        var weighting = ArmWeighting.Of(((HistoryWeights)model.Fitted).WithinPeriods(compute), compute);
        int[] periods = Vectors.Take(Units.PeriodOf, fittedRows);
        bool[,] hasArm = new bool[Panel.PeriodCount, 2];
        for (int row = 0; row < periods.Length; row++)
        {
            hasArm[periods[row], Frame.Treatment.OfRow[row]] = true;
        }

        BalanceColumn[] columns = Array.FindAll(model.Covariates.ToCompare, column => !IsOfTimeAlone(column, periods));
        return
        [
            .. Vectors
                .Where(Panel.PeriodCount, period => hasArm[period, 0] && hasArm[period, 1])
                .Select(period => new Slice(
                    weighting,
                    new Subgroup(Panel.TimeLabel(period), row => periods[row] == period),
                    columns
                )),
        ];
    }

    public override IEnumerable<string> Facts(Model model)
    {
        double[] v = [.. model.Weights];
        string kind = Frame.Numerator is null ? "Weights" : "Stabilised weights";
        double effective = new Weights(RowVariable.Fixed(v), RowMass).EffectiveSize;
        yield return $"{Wording.Count(Units.UnitCount, "unit")}. {OwnCoding} "
            + $"The score is fitted to {Wording.Count(fittedRows.Length, "row")}.";
        yield return $"{kind}: mean {Digits.Short(Vectors.Dot(v, RowMass))}, largest {Digits.Short(v.Max())}, "
            + $"effective size {Digits.Fixed(effective, 0)} rows.";
    }

    public override string Prose(Bibliography sources) =>
        "Each row of a unit was weighted by the inverse probability of its "
        + $"{(IsDropout ? "staying in the study until then" : "treatment history so far")} "
        + sources.Cite(Source.Histories)
        + ", and standard errors were clustered by unit or above.";

    private static int[] Renumbered(int[] clusters)
    {
        int[] place = new int[clusters.Max() + 1];
        Array.ForEach(clusters, cluster => place[cluster] = 1);
        for (int cluster = 0, next = 0; cluster < place.Length; cluster++)
        {
            (place[cluster], next) = (next, next + place[cluster]);
        }

        return Vectors.Take(place, clusters);
    }

    /// <summary>Such a column is the same for both arms in every period.</summary>
    private bool IsOfTimeAlone(BalanceColumn column, int[] periods)
    {
        ReadOnlySpan<double> x = column.Values;
        double?[] first = new double?[Panel.PeriodCount];
        for (int row = 0; row < x.Length; row++)
        {
            if ((first[periods[row]] ??= x[row]) != x[row])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Only a row with no event, before the last period, can be lost.</summary>
    private Table CanBeLost(Table rows)
    {
        if (!IsDropout || Spec.Subset is not null)
        {
            return rows;
        }

        int[] periods = Panel.Locate(rows).PeriodOf;
        (int last, IReadOnlyList<double>? events) = (periods.Max(), Panel.Event is null ? null : rows[Panel.Event]);
        return rows.Where(row => periods[row] < last && events?[row] != 1);
    }

    private Arms TreatmentOf(Scope all) =>
        new MissingRows([Spec.Left], all) is { Count: > 0 } missing
            ? throw Gap(missing, Rows)
            : Arms.OfTreatment(Spec.Left, Spec.Settings, all);

    private IpsException Gap(MissingRows missing, Table rows)
    {
        int row = Enumerable.Range(0, rows.RowCount).First(row => Array.BinarySearch(missing.Complete, row) < 0);
        PanelRows places = Panel.Locate(rows);
        return new IpsException(
            $"Values are missing inside a history ({missing.ByColumn}), first for "
                + $"{UnitValues.Name(Panel, places, places.UnitOf[row])} at {Panel.Time} "
                + $"{Panel.TimeLabel(places.PeriodOf[row])}. Dropping the row would spoil every later weight. Fill the "
                + "gaps, as with lag(x, default = 0) or the last known value, or end that unit's rows before the gap.",
            Spec.Right.Location
        );
    }
}
