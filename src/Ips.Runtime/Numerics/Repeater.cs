namespace Ips.Runtime.Numerics;

/// <summary>
/// Something that a repetition had to say, and the offset in the script of the statement that said it.
/// </summary>
internal sealed record Note(string Code, string Message, int Offset = 0);

/// <summary>All that is kept of one repetition.</summary>
internal sealed record Draw(double[] Values, IReadOnlyList<Note> Notes)
{
    /// <summary>The code of a note that gives the cause of a failure.</summary>
    public const string Failed = "failed";
}

/// <summary>Independent repetitions of one piece of work. Each is a function of the seed and its index alone.</summary>
internal sealed record Repetitions(string Label, int Count, long Seed, Func<int, Compute, Draw> Run);

/// <summary>Runs repetitions side by side, in this process. A checkpoint overrides it to keep them on disk.</summary>
internal class Repeater
{
    public virtual Draw[] Run(Repetitions work, Compute compute)
    {
        var draws = new Draw[work.Count];
        int finished = 0;
        compute.For(work.Count, index =>
        {
            draws[index] = work.Run(index, compute.Serial);
            compute.Report(work.Label, Interlocked.Increment(ref finished) / (double)work.Count);
        });
        return draws;
    }
}
