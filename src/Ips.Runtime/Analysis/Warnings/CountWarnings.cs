using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>
/// An arm with next to no events, or next to nobody at risk, adds next to no variance, so its interval is far too
/// short.
/// </summary>
internal static class CountWarnings
{
    private const int FewEvents = 5,
        FewAtRisk = 10;

    public static void Raise(ResultPart part, Warn warn)
    {
        Question question = part.Question;
        var arms =
            from one in part.Estimates
            where one.StandardError != 0
            from arm in Enumerable.Range(0, one.Counts.Count)
            select (Count: one.Counts[arm], Name: $"{one.Check.Arms[arm].Title}{one.Check.Group.In}", one.At);

        // All may have the event in the end, as in a study with no censoring. That harms only a share.
        bool isShare = question.Event is null || question.Statistic is { CanBeShare: true };
        int Rarer(ArmCount count) =>
            isShare ? Math.Min(count.Events!.Value, count.Rows - count.Events.Value) : count.Events!.Value;

        var rare = arms.Where(arm => arm.Count.Events is not null && Rarer(arm.Count) < FewEvents);
        if (
            question.Axis != Axis.Quantiles
            && rare.OrderBy(arm => Rarer(arm.Count)).ToArray() is [var (count, name, at), ..]
        )
        {
            string when = question.Axis == Axis.Times ? $" by time {Wording.Number(at!.Value)}" : "";
            warn(
                "few-events",
                $"With model {part.Model.Name}, {name} has {Wording.Count(count.Events!.Value, "event")} in "
                    + $"{Wording.Count(count.Rows, "row")}{when}. With under {FewEvents} of either kind, "
                    + "the interval is too short and the "
                    + "p-value too small. Report the counts, or use a wider outcome, a later time or larger groups."
            );
        }

        // Once every row has had the event, none was censored, and the curve rests on them all.
        var unfinished = arms.Where(arm => arm.Count.AtRisk < FewAtRisk && arm.Count.Events < arm.Count.Rows);
        if (unfinished.OrderBy(arm => arm.At).ToArray() is [var (thin, whose, time), ..])
        {
            string left = thin.AtRisk == 0 ? "no row" : $"only {Wording.Count(thin.AtRisk!.Value, "row")}";
            warn(
                "few-at-risk",
                $"With model {part.Model.Name}, {whose} has {left} at risk at time "
                    + $"{Wording.Number(time!.Value)}, so its curve rests on the last few and its interval is too "
                    + "short. Give times in at= when more are followed."
            );
        }
    }
}
