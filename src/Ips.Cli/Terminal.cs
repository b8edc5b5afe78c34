using System.Text;

namespace Ips.Cli;

/// <summary>Standard output and standard error, kept clear of the progress line.</summary>
internal sealed class Terminal : IDisposable
{
    private readonly Lock gate = new();
    private readonly TextWriter errors = Open(Console.OpenStandardError());
    private readonly ProgressLine? progress;

    public Terminal()
    {
        Results = new Guarded(Open(Console.OpenStandardOutput()), this);
        progress =
            Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
                ? null
                : new ProgressLine(errors, gate);
    }

    public TextWriter Results { get; }

    /// <summary>Null unless standard error is a terminal.</summary>
    public Action<string, double>? Progress => progress is null ? null : progress.Report;

    /// <summary>How long Ctrl-C waits for the work to notice, before it ends the process.</summary>
    public TimeSpan Patience { get; set; } = TimeSpan.FromSeconds(1.5);

    public void Say(string line) => Write(errors, line + "\n");

    public void EndProgress() => Write(errors, "");

    public void CaptureConsole(bool toErrors) => Console.SetOut(toErrors ? new Guarded(errors, this) : Results);

    public void Dispose()
    {
        EndProgress();
        progress?.Dispose();
    }

    private static StreamWriter Open(Stream stream) =>
        new StreamWriter(
            stream,
            OperatingSystem.IsWindows() && !Console.IsOutputRedirected
                ? Console.OutputEncoding
                : new UTF8Encoding(false)
        )
        {
            AutoFlush = true,
        };

    private void Write(TextWriter target, string? text)
    {
        lock (gate)
        {
            progress?.Clear();
            target.Write(text);
        }
    }

    private sealed class Guarded(TextWriter target, Terminal terminal) : TextWriter
    {
        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value) => terminal.Write(target, value);
    }
}
