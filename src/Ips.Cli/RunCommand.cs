using System.CommandLine;
using Ips.Cli.Cluster;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Cli;

/// <summary><c>ips run</c> and <c>ips check</c>.</summary>
internal sealed class RunCommand(Terminal terminal)
{
    private readonly SharedOptions shared = new();
    private readonly ClusterOptions cluster = new();
    private readonly Argument<string> path = new("script") { Description = "An .ips file." };
    private readonly Option<string[]> settings = new("--set")
    {
        Description = "Replaces a param. Give it once for each.",
        HelpName = "name=value",
    };

    public static Command Run(Terminal terminal) =>
        new RunCommand(terminal).Create("run", "Runs a script.", isCheck: false);

    public static Command Check(Terminal terminal) =>
        new RunCommand(terminal).Create(
            "check",
            "Finds every error in a script and its data that needs no fitting, C# included.",
            isCheck: true
        );

    private Command Create(string name, string description, bool isCheck)
    {
        var command = new Command(name, description)
        {
            path,
            settings,
            shared.Format,
            shared.Strict,
            shared.Threads,
            shared.NoCSharp,
            shared.Files,
            shared.NoFiles,
        };
        if (!isCheck)
        {
            cluster.AddTo(command);
        }

        command.SetAction(line => shared.Report(line, terminal, cancellation => Execute(line, isCheck, cancellation)));
        return command;
    }

    private RunResult Execute(ParseResult line, bool isCheck, CancellationToken cancellation)
    {
        string file = line.GetRequiredValue(path);
        if (file.StartsWith("--", StringComparison.Ordinal))
        {
            throw new UsageException($"There is no option {Wording.Quote(file)}.");
        }

        Dictionary<string, object> parameters = Parameters(line);
        RunOptions options = shared.ForRun(line, terminal) with
        {
            Parameters = parameters,
            Cancellation = cancellation,
        };
        options = isCheck ? options : cluster.Apply(line, options, TaskArguments(line), terminal);
        Script script = Script.Load(file, shared.ForScript(line));
        if (
            script.Diagnostics.Count == 0
            && parameters.Keys.FirstOrDefault(name => !script.Parameters.Contains(name)) is { } unknown
        )
        {
            throw new UsageException(
                $"--set names {Wording.Quote(unknown)}, and the script has no such param. "
                    + $"{Suggestions.For(unknown, script.Parameters, "params")}"
            );
        }

        RunResult result = isCheck ? script.Check(options) : script.Run(options);
        if (isCheck && result.Succeeded)
        {
            options.Output?.Write($"{Wording.Printable(file)}: no errors found.\n");
        }

        return result;
    }

    private Dictionary<string, object> Parameters(ParseResult line)
    {
        Dictionary<string, object> parameters = [];
        foreach (string setting in line.GetValue(settings) ?? [])
        {
            (string name, string value) = setting.Split('=', 2) is [{ Length: > 0 } left, string right]
                ? (left, right)
                : throw new UsageException($"--set needs name=value, and was given {Wording.Quote(setting)}.");
            parameters[name] = new CommandLineValue(value);
        }

        return parameters;
    }

    /// <summary>The part of this command line that a cluster task repeats.</summary>
    private IEnumerable<string> TaskArguments(ParseResult line) =>
        [
            "run",
            Path.GetFullPath(line.GetRequiredValue(path)),
            .. (line.GetValue(settings) ?? []).SelectMany(setting => (string[])["--set", setting]),
            .. ((Option<bool>[])[shared.NoCSharp, shared.NoFiles]).Where(line.GetValue).Select(flag => flag.Name),
            .. line.GetValue(shared.Files) is { } folder
                ? [shared.Files.Name, Path.GetFullPath(folder)]
                : Array.Empty<string>(),
        ];
}
