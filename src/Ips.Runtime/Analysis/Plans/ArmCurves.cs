using Ips.Runtime.Effects;
using Ips.Runtime.Histories;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A share from some time on, and its pointwise interval.</summary>
internal readonly record struct CurveStep(double At, double Share, double Lower, double Upper);

/// <summary>
/// Each arm's whole curve of survival or risk under one model, in one group, up to the last time of <c>at=</c>.
/// Imputed copies are pooled.
/// </summary>
internal sealed class ArmCurves
{
    /// <summary>An error takes a pass over the rows, so with more steps some are interpolated.</summary>
    private const int MostErrors = 100;

    private readonly ResultPart part;
    private readonly Compute compute;
    private readonly Copy[] copies;

    public ArmCurves(ResultPart part, string? group, Compute compute)
    {
        (this.part, this.compute, End) = (part, compute, part.Question.At.Max());
        copies =
        [
            .. part
                .Copies.DefaultIfEmpty(part)
                .Select(copy => new Copy(
                    copy.Request,
                    copy.Request.Weighting(copy.Model.Fitted, compute),
                    copy.CheckOf(group).Group
                )),
        ];
        Start = part.Request is SustainedRequest sustained ? sustained.Times[0] : Math.Min(End, copies.Min(FirstEntry));
    }

    /// <summary>With delayed entry, the first entry.</summary>
    public double Start { get; }

    public double End { get; }

    /// <summary>
    /// Each arm's rows at risk, unweighted, or null at a time that the curves do not cover. At the start they are those
    /// who enter then.
    /// </summary>
    public int[]? AtRisk(double time)
    {
        if (part.Request is SustainedRequest sustained ? !sustained.Times.Contains(time) || time > End : time < 0)
        {
            return null;
        }

        // A tick such as 3 × 0.1 is a little over the time that it stands for.
        double when =
            part.Request.FollowUp is not { } rows ? time
            : rows.Entry is not null && Math.Abs(time - Start) <= 1e-12 * Start ? Math.BitIncrement(Start)
            : time * (1 - 1e-12);
        ArmCount[][] each = [.. copies.Select(copy => copy.Request.Count(copy.Weighting, copy.Group, when))];
        return [.. each[0].Select((_, arm) => ArmCount.Average([.. each.Select(counts => counts[arm])]).AtRisk!.Value)];
    }

    public CurveStep[] Steps(int arm)
    {
        if (part.Request is SustainedRequest sustained)
        {
            int[] periods = Vectors.Indices(sustained.At.Max() + 1);
            IEnumerable<Estimate> Risks(Copy copy) =>
                ((SustainedRequest)copy.Request with { At = periods, Contrast = Contrast.Difference })
                    .Quantities(copy.Weighting, new FitDetails { IsWanted = false }, compute)
                    .Where(one => one.Key.Group == copy.Group.Label)
                    .Select(one => one.Arms[1 - arm]);

            return [.. Pooled(Risks).Select((row, period) => StepAt(sustained.Times[period], row.Value, Margin(row)))];
        }

        // Copies can jump at the same time, and the last of those jumps holds them all.
        (double At, double Share)[] steps =
        [
            .. part.Steps(copies[0].Group, arm, Start, End, compute).GroupBy(step => step.At, (_, same) => same.Last()),
        ];
        int[] measured = Measured([.. steps.Select(step => step.At)]);
        IEnumerable<Estimate> Shares(Copy copy)
        {
            var curve = ArmEstimator.Of(copy.Weighting, (EffectRequest)copy.Request, compute).Arm(arm, copy.Group);
            return measured.Select(step => curve(steps[step].At));
        }

        double[] margins = [.. Pooled(Shares).Select(Margin)];

        // Each step adds about its square to the variance, so one with a heavy weight adds most.
        double sum = 0;
        double[] squares = [0, .. steps.Zip(steps.Skip(1), (one, next) => sum += Math.Pow(next.Share - one.Share, 2))];
        double MarginAt(int step)
        {
            int found = Array.BinarySearch(measured, step);
            if (found >= 0)
            {
                return margins[found];
            }

            (double from, double to) = (squares[measured[~found - 1]], squares[measured[~found]]);
            double way = to > from ? (squares[step] - from) / (to - from) : 0;
            return Math.Sqrt(double.Lerp(Math.Pow(margins[~found - 1], 2), Math.Pow(margins[~found], 2), way));
        }

        return [.. steps.Select((step, index) => StepAt(step.At, step.Share, MarginAt(index)))];
    }

    private static double FirstEntry(Copy copy) =>
        copy.Request.FollowUp!.Entry?.Where((_, row) => copy.Group.Has(row) && copy.Weighting.IsUsed(row)).Min() ?? 0;

    /// <summary>
    /// The interval is symmetric in log(−log S), where S is the share without the event, and so lies within 0 and 1.
    /// </summary>
    private CurveStep StepAt(double time, double share, double margin)
    {
        bool isRisk = part.Question.Statistic!.IsOfEvent;
        double free = isRisk ? 1 - share : share;
        if (free is < 1e-12 or > 1 - 1e-12)
        {
            return new CurveStep(time, share, share, share);
        }

        double power = Math.Exp(margin / (free * -Math.Log(free)));
        (double low, double high) = (Math.Pow(free, power), Math.Pow(free, 1 / power));
        return isRisk ? new CurveStep(time, share, 1 - high, 1 - low) : new CurveStep(time, share, low, high);
    }

    /// <summary>
    /// The steps whose errors are computed: those in force at the times of <c>at=</c>, and a spread of the rest that is
    /// closer at both ends, where the error changes fastest.
    /// </summary>
    private int[] Measured(double[] times)
    {
        if (times.Length <= MostErrors)
        {
            return Vectors.Indices(times.Length);
        }

        int Spread(int i) => (int)Math.Round((times.Length - 1) * (1 - Math.Cos(Math.PI * i / MostErrors)) / 2);
        int InForce(double time) => Array.BinarySearch(times, time) is var found && found >= 0 ? found : ~found - 1;

        IEnumerable<int> asked = part.Question.At.Select(InForce).Where(step => step >= 0);
        return [.. Enumerable.Range(0, MostErrors + 1).Select(Spread).Union([1, .. asked]).Order()];
    }

    private double Margin(EstimateRow row) => part.Question.Uncertainty.Critical(row.Degrees) * row.StandardError;

    private IReadOnlyList<EstimateRow> Pooled(Func<Copy, IEnumerable<Estimate>> estimates)
    {
        EstimateSet SetOf(Copy copy)
        {
            SamplingDesign sampling = copy.Weighting.Sample.Sampling;
            EstimateRow RowOf(Estimate one, int index)
            {
                compute.Report("plot");
                MemoryBudget.Reclaim(sampling.Mass.Length);
                return new EstimateRow(new EstimateKey(At: index), one.Value, sampling.StandardError(one.Psi!))
                {
                    Degrees = sampling.IntervalDegrees,
                };
            }

            return new EstimateSet([.. estimates(copy).Select(RowOf)], sampling, null);
        }

        EstimateSet[] sets = Array.ConvertAll(copies, SetOf);
        return (sets is [var only] ? only : Pooling.Of(sets)).Rows;
    }

    private sealed record Copy(EstimateRequest Request, ArmWeighting Weighting, Subgroup Group);
}
