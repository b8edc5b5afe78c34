using System.CommandLine;
using System.Text;

namespace Ips.Cli.Serving;

/// <summary><c>ips serve</c>: an answer in a line of JSON for each line in, until the input ends.</summary>
internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var shared = new SharedOptions();
        var command = new Command("serve", "Answers the R and Python clients, in lines of JSON on standard streams.")
        {
            shared.Threads,
            shared.NoCSharp,
            shared.Files,
            shared.NoFiles,
        };
        command.SetAction(line =>
        {
            int threads = line.GetValue(shared.Threads) ?? Environment.ProcessorCount;
            var running = new RunOptions { Threads = threads, Cancellation = ClientWatch.Start(terminal.Patience) };
            Serve(new Server(shared.ForScript(line), running, terminal.Results), terminal);
        });
        return command;
    }

    private static void Serve(Server server, Terminal terminal)
    {
        using var requests = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8, false, 1 << 16);

        // A C# block must neither read a request nor write into an answer.
        Console.SetIn(TextReader.Null);
        terminal.CaptureConsole(toErrors: true);
        while (requests.ReadLine() is { } request)
        {
            terminal.Results.Write(server.Answer(request));
        }
    }
}
