using System.Text;
using Ips.Runtime.Output;

namespace Ips.Cli;

/// <summary>Standard output and standard error, kept clear of the progress line.</summary>
internal sealed class Terminal : IDisposable
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);
    private static readonly UnicodeEncoding Utf16 = new(bigEndian: false, byteOrderMark: false);

    private readonly Lock gate = new();
    private readonly TextWriter errors;
    private readonly ProgressLine? progress;

    public Terminal()
    {
        // A Windows console's code page lacks most letters. UTF-16 goes round it, and leaves it as it is for the shell.
        bool isWindows = OperatingSystem.IsWindows();
        if (isWindows)
        {
            Console.OutputEncoding = Utf16;
        }

        errors = Open(Console.OpenStandardError(), isWindows && !Console.IsErrorRedirected);
        Results = new Guarded(Open(Console.OpenStandardOutput(), isWindows && !Console.IsOutputRedirected), this);
        if (isWindows)
        {
            KeepPipesInUtf8();
        }

        progress =
            Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
                ? null
                : new ProgressLine(errors, gate);
    }

    public TextWriter Results { get; }

    /// <summary>
    /// Options whose work shows its progress here. A prompt's waits are not work, so it keeps no log.
    /// </summary>
    public RunOptions Watching(bool isPrompt, RunOptions options)
    {
        var clock = System.Diagnostics.Stopwatch.StartNew();
        var log = new ProgressLog(Say, () => clock.Elapsed.TotalSeconds, isOnlySign: progress is null && !isPrompt);
        return options with
        {
            Notice = log.Notice,
            Progress = (step, done) =>
            {
                log.Report(step, done);
                progress?.Report(step, done);
            },
        };
    }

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

    private static StreamWriter Open(Stream stream, bool isWindowsConsole) =>
        new(stream, isWindowsConsole ? Utf16 : Utf8) { AutoFlush = true };

    /// <summary>On Windows, the console's own reader and writers would give a pipe the console's encoding.</summary>
    private void KeepPipesInUtf8()
    {
        Console.SetOut(Results);
        Console.SetError(new Guarded(errors, this));
        if (Console.IsInputRedirected)
        {
            Console.SetIn(new StreamReader(Console.OpenStandardInput(), Utf8));
        }
    }

    private void Write(TextWriter target, string? text)
    {
        lock (gate)
        {
            try
            {
                progress?.Clear();
                target.Write(text);
            }
            catch (Exception error) when (AtomicFile.WriteFailure(error) is { } failure)
            {
                // A failure of standard error has nowhere to be told.
                if (target != errors)
                {
                    throw new IpsException(
                        $"Cannot write to standard output. {failure} The output is incomplete. "
                            + "Free some space, or send it elsewhere."
                    );
                }
            }
        }
    }

    private sealed class Guarded : TextWriter
    {
        private readonly TextWriter target;
        private readonly Terminal terminal;

        public Guarded(TextWriter target, Terminal terminal)
        {
            (this.target, this.terminal) = (target, terminal);
            NewLine = "\n";
        }

        public override Encoding Encoding => target.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

        public override void Write(string? value) => terminal.Write(target, value);
    }
}
