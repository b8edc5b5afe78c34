using System.CommandLine;

namespace Ips.Cli;

/// <summary>The flags that several commands take.</summary>
internal sealed class SharedOptions
{
    public Option<string> Format { get; } =
        new Option<string>("--format")
        {
            Description = "Text for people (the default), or one JSON object.",
        }.AcceptOnlyFromAmong("text", "json");

    public Option<bool> Strict { get; } = new("--strict") { Description = "Exit with 1 if there is any warning." };

    public Option<int?> Threads { get; } =
        Positive("--threads", "The most threads to use (one for each processor). The numbers do not depend on it.");

    public Option<bool> NoCSharp { get; } =
        new("--no-csharp") { Description = "Refuse C# blocks, which can do anything that you can." };

    public Option<string> Files { get; } =
        new("--files") { Description = "Let statements read and write only inside this folder.", HelpName = "folder" };

    public Option<bool> NoFiles { get; } = new("--no-files") { Description = "Let statements read and write no file." };

    /// <summary>Where compiled C# and the prompt's history are kept.</summary>
    public static string? CacheFolder =>
        Environment.GetEnvironmentVariable("IPS_CACHE") is { Length: > 0 } chosen ? chosen
        : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } cache ? Path.Combine(cache, "ips")
        : Environment.GetFolderPath(
            OperatingSystem.IsWindows()
                ? Environment.SpecialFolder.LocalApplicationData
                : Environment.SpecialFolder.UserProfile
        )
            is { Length: > 0 } home
            ? Path.Combine(home, OperatingSystem.IsWindows() ? "" : ".cache", "ips")
        : null;

    public static Option<int?> Positive(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "n",
            CustomParser = result =>
            {
                if (!int.TryParse(result.Tokens[0].Value, out int number) || number < 1)
                {
                    result.AddError($"{name} needs a whole number of at least 1.");
                }

                return number;
            },
        };

    public ScriptOptions ForScript(ParseResult line) =>
        new()
        {
            AllowCSharp = !line.GetValue(NoCSharp),
            CacheFolder = CacheFolder,
            Files =
                line.GetValue(NoFiles) ? FilePolicy.None
                : line.GetValue(Files) is { } folder ? FilePolicy.Within(folder)
                : FilePolicy.Unrestricted,
        };

    public RunOptions ForRun(ParseResult line, Terminal terminal, bool isPrompt = false) =>
        terminal.Watching(
            isPrompt,
            new()
            {
                Threads = line.GetValue(Threads) ?? Environment.ProcessorCount,
                Output = line.GetValue(Format) == "json" ? null : terminal.Results,
                OnWarning = warning => terminal.Say(warning.ToString()),
                StandardInput = Console.OpenStandardInput,
            }
        );

    /// <summary>Does a run, prints its errors and JSON, and gives the exit code.</summary>
    public int Report(ParseResult line, Terminal terminal, Func<CancellationToken, RunResult> run)
    {
        bool asJson = line.GetValue(Format) == "json";

        // What C# writes to the console must not get into the JSON.
        terminal.CaptureConsole(toErrors: asJson);
        using var interrupt = new Interrupt(terminal);
        RunResult result = Guard(
            () => run(interrupt.Token),
            error => new RunResult(new Runtime.Scripting.Running.Transcript(null, null), null, [error])
        );
        foreach (Diagnostic error in result.Errors)
        {
            terminal.Say(error.ToString());
        }

        terminal.Results.Write(asJson ? result.ToJson() : "");
        bool tooStrict = result.Succeeded && line.GetValue(Strict) && result.Warnings.Count > 0;
        if (tooStrict)
        {
            terminal.Say("error: There were warnings, and --strict is set.");
        }

        return result.Succeeded && !tooStrict ? 0 : Program.Failure;
    }

    /// <summary>Turns whatever is thrown into an error, so that nobody sees a stack trace.</summary>
    public static T Guard<T>(Func<T> work, Func<Diagnostic, T> failed)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not (OperationCanceledException or UsageException))
        {
            string detail = Environment.GetEnvironmentVariable("IPS_TRACE") is null ? error.Message : error.ToString();
            return failed(
                error switch
                {
                    IpsException known => Diagnostic.Error(known),
                    IOException or UnauthorizedAccessException or OutOfMemoryException => new Diagnostic(
                        null,
                        detail,
                        null
                    ),
                    _ => new Diagnostic(
                        null,
                        $"ips itself failed ({error.GetType().Name}: {detail}). "
                            + "Please report it, with the script and what IPS_TRACE=1 prints.",
                        null
                    ),
                }
            );
        }
    }
}
