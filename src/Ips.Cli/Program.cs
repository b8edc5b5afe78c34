using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.InteropServices;
using Ips.Cli.Interactive;
using Ips.Cli.LanguageServer;

namespace Ips.Cli;

internal static class Program
{
    public const int Failure = 1;
    public const int WrongUsage = 2;
    public const int Interrupted = 130;

    /// <summary>SIGXFSZ, which would end the process with no message and leave a temporary file.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <summary>It is never disposed, since a signal may be handled after the work has ended.</summary>
    private static PosixSignalRegistration? sizeLimit;

    private static int Main(string[] arguments)
    {
        WarmUp.Start(arguments);
        if (!OperatingSystem.IsWindows())
        {
            sizeLimit ??= PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        }

        using var terminal = new Terminal();
        var root = new RootCommand(
            "Treatment effects from observational data, with the integrated propensity score. "
                + "For the script language, type help in ips repl."
        )
        {
            RunCommand.Run(terminal),
            FitCommand.Create(terminal),
            RunCommand.Check(terminal),
            Repl.Create(terminal),
            Serving.ServeCommand.Create(terminal),
            LspCommand.Create(),
        };
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is not System.CommandLine.Invocation.ParseErrorAction)
            {
                return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            }

            string hint =
                parsed.CommandResult.Command == root
                && arguments is [string first, ..]
                && first.EndsWith(".ips", StringComparison.Ordinal)
                    ? $" To run a script, write ips run {first}."
                : arguments is ["fit", ..]
                    ? " A model's options go after a bar in the formula, as in \"d ~ x | method=mle\"."
                : "";
            throw new UsageException(string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct()) + hint);
        }
        catch (UsageException error)
        {
            terminal.Say($"error: {error.Message}");
            terminal.Say(
                parsed.CommandResult is CommandResult { Parent: not null } command
                    ? $"See ips {command.Command.Name} --help."
                    : "The commands are run, fit, check, repl, serve and lsp. See ips --help."
            );
            return WrongUsage;
        }
        catch (Exception error) when (error is IpsException or IOException)
        {
            terminal.Say($"error: {error.Message}");
            return Failure;
        }
        catch (OperationCanceledException)
        {
            terminal.Say("Stopped.");
            return Interrupted;
        }
    }
}

/// <summary>A wrong command line.</summary>
internal sealed class UsageException(string message) : Exception(message);
