using Ips.Lang.Diagnostics;

namespace Ips.Cli;

/// <summary>
/// Says early that a step will take over a minute and, where no line can be redrawn, how far the work has come.
/// </summary>
/// <param name="say">Writes a line.</param>
/// <param name="seconds">The time since the start.</param>
/// <param name="isOnlySign">Whether there is no progress line, as in a batch job's log.</param>
internal sealed class ProgressLog(Action<string> say, Func<double> seconds, bool isOnlySign)
{
    private const double LongSeconds = 60,
        SecondsToJudge = 3,
        SecondsBetweenLines = 30;

    private readonly Lock gate = new();
    private readonly HashSet<string> announced = [];
    private (string Step, double Seconds, double Done) start = ("", 0, 0);
    private double lastLine;

    /// <summary>The first of each statement is enough.</summary>
    public void Notice(string text)
    {
        lock (gate)
        {
            if (announced.Add(text.Split(": ")[0]))
            {
                Say($"note: {text}");
            }
        }
    }

    public void Report(string step, double done)
    {
        lock (gate)
        {
            double now = seconds();
            start = step == start.Step ? start : (step, now, done);
            double spent = now - start.Seconds,
                left = done > start.Done && spent > SecondsToJudge
                    ? spent * (1 - done) / (done - start.Done)
                    : double.NaN;
            if (spent + left > LongSeconds && announced.Add(step))
            {
                Say($"note: {step}: this will take about {ProgressLine.Duration(spent + left)}.");
            }
            else if (isOnlySign && now - lastLine > SecondsBetweenLines)
            {
                string share = double.IsNaN(left) ? "" : $", {100 * done:F0}% done, {ProgressLine.Duration(left)} left";
                Say($"progress: after {ProgressLine.Duration(now)}, {step}{share}");
            }
        }
    }

    private void Say(string line)
    {
        lastLine = seconds();
        say(Wording.Printable(line));
    }
}
