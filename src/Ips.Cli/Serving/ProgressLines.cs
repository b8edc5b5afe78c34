using Ips.Runtime.Output;

namespace Ips.Cli.Serving;

/// <summary>
/// Lines that tell a caller how one request is getting on. They come before its answer, from any thread.
/// </summary>
internal sealed class ProgressLines(TextWriter output, int quietMilliseconds) : IDisposable
{
    private const int Interval = 200;

    private readonly Lock gate = new();
    private long due = Environment.TickCount64 + quietMilliseconds;

    public void Report(string step, double share)
    {
        if (Environment.TickCount64 < Volatile.Read(ref due))
        {
            return;
        }

        lock (gate)
        {
            if (Environment.TickCount64 >= due)
            {
                var line = new Fields
                {
                    ["progress"] = new Fields { ["step"] = step, ["share"] = share },
                };
                output.Write(JsonFormat.Write(line, indented: false));
                Volatile.Write(ref due, Environment.TickCount64 + Interval);
            }
        }
    }

    /// <summary>No line may follow the answer.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            Volatile.Write(ref due, long.MaxValue);
        }
    }
}
