using System.Diagnostics;

namespace Ips;

/// <summary>What long work is doing. It is immutable.</summary>
public sealed class WorkProgress
{
    private static readonly long Interval = Stopwatch.Frequency / 20;

    private WorkProgress(string step, double share) => (Step, Share) = (step, share);

    /// <summary>In words, such as "model m: step 3".</summary>
    public string Step { get; }

    /// <summary>How much of that step is finished, from 0 to 1, or NaN when that is unknown.</summary>
    public double Share { get; }

    /// <summary>
    /// Runs work on a thread of its own. Either token stops it, and progress is reported at most twenty times a second.
    /// </summary>
    internal static async Task<TResult> RunAsync<TOptions, TResult>(
        Func<TOptions, TResult> work,
        TOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellation
    )
        where TOptions : ComputeOptions
    {
        long due = 0;
        void Report(string step, double share)
        {
            options.Progress?.Invoke(step, share);
            (long now, long seen) = (Stopwatch.GetTimestamp(), Volatile.Read(ref due));
            if (now >= seen && Interlocked.CompareExchange(ref due, now + Interval, seen) == seen)
            {
                progress?.Report(new WorkProgress(step, share));
            }
        }

        using var either = CancellationTokenSource.CreateLinkedTokenSource(options.Cancellation, cancellation);
        TOptions watched = options with { Cancellation = either.Token, Progress = Report };
        return await Task
            .Factory.StartNew(() => work(watched), either.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .ConfigureAwait(false);
    }
}
