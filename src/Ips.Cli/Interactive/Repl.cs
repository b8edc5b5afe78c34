using System.CommandLine;
using Ips.Lang.Parsing;
using Ips.Runtime.Scripting.Running;
using PrettyPrompt;

namespace Ips.Cli.Interactive;

/// <summary><c>ips repl</c>.</summary>
internal sealed class Repl(Terminal terminal, InteractiveSession session)
{
    private bool failed;

    public static Command Create(Terminal terminal)
    {
        var shared = new SharedOptions();
        var command = new Command("repl", "Runs statements as you type them.")
        {
            shared.Threads,
            shared.NoCSharp,
            shared.Files,
            shared.NoFiles,
        };
        command.SetAction(line =>
        {
            ScriptOptions script = shared.ForScript(line) with { Name = "input" };
            RunOptions run = shared.ForRun(line, terminal, isPrompt: true) with { StandardInput = null };
            using var session = new InteractiveSession(script, run);
            return new Repl(terminal, session).Converse();
        });
        return command;
    }

    private static string? HistoryFile() =>
        SharedOptions.CacheFolder is { } folder
            ? Path.Combine(Directory.CreateDirectory(folder).FullName, "history")
            : null;

    /// <summary>Input with no line editing, from a pipe or a terminal that cannot draw.</summary>
    private IEnumerable<string> PlainInput()
    {
        string? Read(string prompt)
        {
            terminal.Results.Write(Console.IsInputRedirected ? "" : prompt);
            return Console.ReadLine();
        }

        for (string? text = Read("ips> "), next; text is not null; text = next ?? Read("ips> "))
        {
            // Piped text is a script, in which a line that starts with + or | goes on with the one above.
            next = null;
            while (
                (Console.IsInputRedirected || ScriptParser.NeedsMore(text))
                && (next = Read("...  ")) is not null
                && (ScriptParser.NeedsMore(text) || next.TrimStart() is ['+' or '|', ..])
            )
            {
                (text, next) = ($"{text}\n{next}", null);
            }

            yield return text;
        }
    }

    private IEnumerable<string> EditedInput()
    {
        terminal.Results.Write(
            $"ips {ScriptSetting.Version}. Type help for the statements, Tab to complete, and quit to leave.\n"
        );
        string? history = SharedOptions.Guard(HistoryFile, _ => null);
        var prompt = new Prompt(
            history,
            new Editing(new Completion(session)),
            new PastingConsole(),
            new PromptConfiguration(Editing.Keys, prompt: "ips> ")
        );
        try
        {
            while (true)
            {
                PromptResult input = prompt.ReadLineAsync().GetAwaiter().GetResult();
                string typed = input.IsSuccess ? input.Text : "";
                yield return input is KeyPressCallbackResult ? "quit" : typed;
            }
        }
        finally
        {
            prompt.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private int Converse()
    {
        bool canDraw =
            !Console.IsInputRedirected
            && !Console.IsOutputRedirected
            && Environment.GetEnvironmentVariable("TERM") != "dumb"
            && Console.WindowWidth > 10;
        IEnumerable<string> inputs = canDraw ? EditedInput() : PlainInput();
        foreach (string text in inputs.TakeWhile(text => text.Trim() is not ("quit" or "exit")))
        {
            string[] words = text.Split(' ', 2, StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
            if (words is ["help" or "?", .. var topic])
            {
                terminal.Results.Write(Help.On(topic.FirstOrDefault()));
            }
            else
            {
                Submit(text);
            }
        }

        return failed && Console.IsInputRedirected ? Program.Failure : 0;
    }

    private void Submit(string text)
    {
        using var interrupt = new Interrupt(terminal, isInteractive: true);
        try
        {
            IReadOnlyList<Diagnostic> errors = SharedOptions.Guard(
                () => session.Submit(text, interrupt.Token),
                error => [error]
            );
            foreach (Diagnostic error in errors)
            {
                failed = true;
                terminal.Say(error.ToString());
            }
        }
        catch (OperationCanceledException)
        {
            terminal.Say("Stopped.");
        }

        terminal.EndProgress();
    }
}
