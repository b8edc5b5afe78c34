using System.Diagnostics;
using Ips.Lang.Diagnostics;

namespace Ips.Cli;

/// <summary>
/// One line that is redrawn in place. It appears only once work has gone on for a moment with no output.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private const int BarWidth = 20;
    private const double QuietSeconds = 0.5;

    private readonly TextWriter screen;
    private readonly Lock gate;
    private readonly Stopwatch clock = new();
    private string? step;
    private double done;
    private (double Seconds, double Done) stepStart;
    private int drawn;
    private bool disposed;

    public ProgressLine(TextWriter screen, Lock gate)
    {
        (this.screen, this.gate) = (screen, gate);

        // A timer would wait for the thread pool, which the work keeps busy.
        new Thread(Redraw) { IsBackground = true }.Start();
    }

    public void Report(string now, double share)
    {
        lock (gate)
        {
            clock.Start();
            stepStart = now == step ? stepStart : (clock.Elapsed.TotalSeconds, share);
            (step, done) = (now, share);
        }
    }

    /// <summary>The caller holds the gate.</summary>
    public void Clear()
    {
        screen.Write(drawn > 0 ? $"\r{new string(' ', drawn)}\r" : "");
        (step, drawn) = (null, 0);
        clock.Reset();
    }

    public void Dispose() => disposed = true;

    public static string Duration(double seconds) =>
        seconds < 100 ? $"{seconds:F0} s"
        : seconds < 6000 ? $"{seconds / 60:F0} min"
        : $"{seconds / 3600:F1} h";

    private void Redraw()
    {
        for (int tick = 0; !Volatile.Read(ref disposed); tick++)
        {
            Thread.Sleep(125);
            lock (gate)
            {
                if (step is not null && clock.Elapsed.TotalSeconds > QuietSeconds)
                {
                    string line = Describe(tick);
                    line = line[..Math.Min(line.Length, (Console.WindowWidth > 0 ? Console.WindowWidth : 80) - 1)];
                    screen.Write($"\r{line.PadRight(drawn)}");
                    drawn = line.Length;
                }
            }
        }
    }

    private string Describe(int tick)
    {
        double seconds = clock.Elapsed.TotalSeconds;
        if (double.IsNaN(done))
        {
            int place = Math.Abs((tick % (2 * (BarWidth - 3))) - (BarWidth - 3));
            return Line("###".PadLeft(place + 3, '.'), Duration(seconds));
        }

        string left =
            done > stepStart.Done && seconds - stepStart.Seconds > 1
                ? $", {Duration((seconds - stepStart.Seconds) * (1 - done) / (done - stepStart.Done))} left"
                : "";
        return Line(new string('#', (int)(done * BarWidth)), $"{100 * done:F0}%{left}");
    }

    private string Line(string bar, string time) =>
        $"[{bar.PadRight(BarWidth, '.')}] {time}  {Wording.Printable(step!)}";
}
