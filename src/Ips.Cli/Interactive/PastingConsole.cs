using PrettyPrompt.Consoles;

namespace Ips.Cli.Interactive;

/// <summary>
/// PrettyPrompt takes all keys that arrive together for pasted text, in which Enter runs nothing. This console holds
/// back an Enter that ends them, so that it arrives as a key of its own.
/// </summary>
internal sealed class PastingConsole : SystemConsole, IConsole
{
    private readonly Queue<ConsoleKeyInfo> waiting = [];

    bool IConsole.KeyAvailable
    {
        get
        {
            while (Console.KeyAvailable)
            {
                waiting.Enqueue(Console.ReadKey(intercept: true));
            }

            return waiting.Count > 1 || (waiting.Count == 1 && waiting.Peek().Key != ConsoleKey.Enter);
        }
    }

    ConsoleKeyInfo IConsole.ReadKey(bool intercept) =>
        waiting.TryDequeue(out ConsoleKeyInfo key) ? key : Console.ReadKey(intercept);
}
