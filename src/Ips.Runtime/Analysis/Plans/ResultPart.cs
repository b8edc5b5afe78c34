using Ips.Runtime.Checks;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A question, the same in numbers, and a true value for each of its estimates.</summary>
internal sealed record Inquiry(Question Question, EstimateRequest Request, double[]? Truth = null);

/// <summary>A question that a statement puts to one model. It is known before any fit.</summary>
internal sealed record Posed(string Name, ModelPlan Model, Question Question);

/// <summary>One model's answer to a question, with a check of its weights in each group.</summary>
internal sealed class ResultPart
{
    public ResultPart(Model model, Inquiry inquiry, Repeater repeater, Compute compute)
    {
        (Model, Question, Request) = (model, inquiry.Question, inquiry.Request);
        ArmWeighting weighting = Request.Weighting(model.Fitted, compute);
        Set = Request.Run(weighting, Details, repeater, compute);
        Checks = model.Plan.Study.Check(model, Request, weighting, compute);
        (string? Group, double Time) Place(EstimateRow row) =>
            (row.Key.Group, Question.Axis == Axis.Times ? row.Key.At : double.NaN);

        var counts = Set
            .Rows.Select(Place)
            .Distinct()
            .ToDictionary(place => place, place => Request.Count(weighting, CheckOf(place.Group).Group, place.Time));
        EstimateRow[] shown = [.. Set.Rows.Where(row => !row.Key.IsAuxiliary)];
        double? Truth(int index) =>
            inquiry.Truth is not { } all ? null
            : all.Length == shown.Length || all.Distinct().Count() == 1 ? all[index]
            : throw new IpsException(
                $"truth= has {all.Length} values, and the groups have {shown.Length} estimates in all. Give one value."
            );

        Estimates = [.. shown.Select((row, index) => new ModelEstimate(this, row, counts[Place(row)], Truth(index)))];
    }

    /// <summary>One model's answers on the imputed copies, pooled. Sizes and counts are their averages.</summary>
    public ResultPart(Model model, IReadOnlyList<ResultPart> copies)
    {
        ResultPart first = copies[0];
        (Model, Question, Request, Copies) = (model, first.Question, first.Request, copies);
        Set = Request.Infer(Pooling.Of([.. copies.Select(copy => copy.Set)]), new Compute(1, default));
        Details = FitDetails.Pool([.. copies.Select(copy => copy.Details)]);
        Checks =
        [
            .. first.Checks.Select((_, group) => WeightCheck.Pool([.. copies.Select(copy => copy.Checks[group])])),
        ];
        ArmCount[] CountsOf(int j) =>
            [
                .. first
                    .Estimates[j]
                    .Counts.Select(
                        (_, arm) => ArmCount.Average([.. copies.Select(copy => copy.Estimates[j].Counts[arm])])
                    ),
            ];

        Estimates =
        [
            .. first.Estimates.Select((one, j) => new ModelEstimate(this, Set.Rows[j], CountsOf(j), one.Truth)),
        ];
    }

    public Model Model { get; }

    /// <summary>The answers that it pools, or none.</summary>
    public IReadOnlyList<ResultPart> Copies { get; } = [];

    public Question Question { get; }

    public EstimateRequest Request { get; }

    public EstimateSet Set { get; }

    public FitDetails Details { get; } = new();

    public WeightCheck[] Checks { get; }

    public ModelEstimate[] Estimates { get; }

    public double[] OutcomeRange => Request.OutcomesOf(Subgroup.All) is var all ? [all.Min(), all.Max()] : [];

    public bool IsZeroOrOne => !Request.Outcome.AsSpan().ContainsAnyExcept(0, 1);

    /// <summary>Whether each arm's value is a share of its rows.</summary>
    public bool IsShare =>
        Question.Statistic is { CanBeShare: true } statistic && (statistic.IsUnitless || IsZeroOrOne);

    public int MissingOutcomes => Request.Filter.Observed?.Present.AsSpan().Count(0) ?? 0;

    public int TrimmedRows =>
        Copies.Count > 0 ? (int)Math.Round(Copies.Average(copy => copy.TrimmedRows))
        : Request is AdoptionRequest
            ? Checks.Max(check => check.Cells.Max(cell => cell.Arms[0].Rows - cell.Arms[0].Used))
        : Vectors.Where(Model.RowCount, row => !Model.Score.Values.IsWithin(row, Question.Trim)).Length;

    public WeightCheck CheckOf(string? group) => Checks.First(check => check.Group.Label == group);

    /// <summary>The mean outcome of the control arm, under the estimate's weights.</summary>
    public double ControlMean()
    {
        if (Copies.Count > 0)
        {
            return Copies.Average(copy => copy.ControlMean());
        }

        double[] shares = Request.Weighting(Model.Fitted, new Compute(1, default)).Arm(0, Subgroup.All).Shares;
        return shares.Zip(Request.Outcome, (share, outcome) => share == 0 ? 0 : share * outcome).Sum();
    }

    /// <summary>For a curve, its column on the model's rows.</summary>
    public double[] CurveValues =>
        (Model.Plan.Frame.Scope with { Table = Model.RowsNow() }).Numbers(Question.Curve!.Value.Column, "curve=");

    /// <summary>Of the estimates as they are reported, in their order.</summary>
    public double[,] Covariance()
    {
        Matrix onScale = Set.Covariance(Vectors.Indices(Estimates.Length), new Compute(1, default));
        return Matrix
            .Build(onScale.Rows, onScale.Columns, (i, j) => Estimates[i].Slope * onScale[i, j] * Estimates[j].Slope)
            .ToArray();
    }

    /// <summary>The whole curve of an effect's statistic in one arm, and not only its values at <c>at=</c>.</summary>
    public IEnumerable<(double At, double Share)> Steps(
        Subgroup group,
        int arm,
        double start,
        double end,
        Compute compute
    )
    {
        if (Copies.Count > 0)
        {
            // The mean of step functions jumps by each one's jump over their number.
            (double At, double Share)[][] curves =
            [
                .. Copies.Select(copy =>
                    copy.Steps(copy.CheckOf(group.Label).Group, arm, start, end, compute).ToArray()
                ),
            ];
            double level = curves.Average(curve => curve[0].Share);
            var jumps = curves.SelectMany(curve =>
                curve.Zip(curve.Skip(1), (before, after) => (after.At, Rise: after.Share - before.Share))
            );
            return
            [
                (start, level),
                .. jumps.OrderBy(jump => jump.At).Select(jump => (jump.At, level += jump.Rise / curves.Length)),
            ];
        }

        var effect = (EffectRequest)Request;
        ArmWeighting weighting = effect.Weighting(Model.Fitted, compute);
        return effect.Statistic.Steps(
            effect.Distribution(weighting, weighting.Arm(arm, group), arm, group),
            start,
            end
        );
    }
}
