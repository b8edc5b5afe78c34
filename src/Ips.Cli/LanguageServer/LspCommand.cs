using System.CommandLine;

namespace Ips.Cli.LanguageServer;

/// <summary><c>ips lsp</c>. It names nothing of StreamJsonRpc, so that no other command loads that.</summary>
internal static class LspCommand
{
    public static Command Create()
    {
        var command = new Command(
            "lsp",
            "Serves an editor, by the Language Server Protocol on standard input and output."
        )
        {
            // Some editors always pass it.
            new Option<bool>("--stdio") { Hidden = true },
        };
        command.SetAction(_ => Server.Serve(Console.OpenStandardInput(), Console.OpenStandardOutput()));
        return command;
    }
}
