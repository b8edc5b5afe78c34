using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ips.Tests.Editors;

/// <summary>An editor's side of the protocol, to a real <c>ips lsp</c>. It shares no code with the server.</summary>
public sealed class Editor : IDisposable
{
    /// <summary>Marks the caret in a script.</summary>
    public const char Caret = '‸';

    private readonly Process server;
    private readonly Timer watchdog;
    private readonly Stream replies;
    private JsonNode? published;
    private int requests;
    private int version;

    public Editor()
        : this("file:///") { }

    /// <summary>Editors differ in how a file's URI starts.</summary>
    internal Editor(string scheme)
    {
        Scratch.Write("my study/study.csv", Study(300));
        Uri = new Uri(Scratch.PathOf("my study/é.ips")).AbsoluteUri.Replace(
            "file:///",
            scheme,
            StringComparison.Ordinal
        );
        var start = new ProcessStartInfo(Child.Host, [Path.Combine(AppContext.BaseDirectory, "ips.dll"), "lsp"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["IPS_CACHE"] = Scratch.PathOf("cache") },
        };
        server = Process.Start(start)!;
        replies = new BufferedStream(server.StandardOutput.BaseStream);

        // It only keeps a broken test from hanging.
        watchdog = new Timer(_ => server.Kill(), null, TimeSpan.FromMinutes(5), Timeout.InfiniteTimeSpan);
        Capabilities = Ask("initialize", new { processId = (int?)null, capabilities = new { } })!["capabilities"]!;
        Tell("initialized", new { });
        Tell(
            "textDocument/didOpen",
            new
            {
                textDocument = new
                {
                    uri = Uri,
                    languageId = "ips",
                    version,
                    text = "",
                },
            }
        );
    }

    public string Uri { get; }

    public JsonNode Capabilities { get; }

    public string Text { get; private set; } = "";

    internal Scratch Scratch { get; } = new();

    /// <summary>Ages run from 20 to 59, and the last row lacks its wage.</summary>
    public static string Study(int rows) =>
        "d,age,wage,home town\n"
        + string.Concat(
            Enumerable
                .Range(0, rows)
                .Select(i =>
                    $"{i * 7 % 3 % 2},{20 + (i % 40)},{(i == rows - 1 ? "" : i % 97)},{(i % 5 < 2 ? "Ayr" : "Ely")}\n"
                )
        );

    /// <summary>Replaces the script, and returns the position of its caret.</summary>
    public object Type(string script)
    {
        Text = script.Replace($"{Caret}", "", StringComparison.Ordinal);
        Tell(
            "textDocument/didChange",
            new
            {
                textDocument = new { uri = Uri, version = ++version },
                contentChanges = new[] { new { text = Text } },
            }
        );
        string[] lines = script.Split(Caret)[0].Split('\n');
        return new { line = lines.Length - 1, character = lines[^1].Length };
    }

    /// <summary>Waits for this version's diagnostics to hold one with the code.</summary>
    public JsonNode[] Diagnostics(string code) => Diagnostics(all => all.Any(one => (string?)one["code"] == code));

    public JsonNode[] Diagnostics(Func<JsonNode[], bool> areFinal)
    {
        while (true)
        {
            JsonNode[]? all = (int?)published?["version"] == version ? Items(published!["diagnostics"]) : null;
            if (all is not null && areFinal(all))
            {
                return all;
            }

            Receive();
        }
    }

    public static JsonNode[] Items(JsonNode? array) => [.. array!.AsArray().Select(item => item!)];

    public JsonNode? AskAt(string method, object position) =>
        Ask($"textDocument/{method}", new { textDocument = new { uri = Uri }, position });

    public JsonNode? Ask(string method, object? parameters)
    {
        JsonNode reply = Request(method, parameters);
        Assert.True(reply["error"] is null, $"{method} on {Text}: {reply}");
        return reply["result"];
    }

    public JsonNode Request(string method, object? parameters)
    {
        Send(
            new
            {
                jsonrpc = "2.0",
                id = ++requests,
                method,
                @params = parameters,
            }
        );
        JsonNode reply = Receive();
        while ((int?)reply["id"] != requests)
        {
            reply = Receive();
        }

        return reply;
    }

    public void Tell(string method, object? parameters) =>
        Send(
            new
            {
                jsonrpc = "2.0",
                method,
                @params = parameters,
            }
        );

    public void SendText(string text)
    {
        byte[] body = Encoding.UTF8.GetBytes(text);
        server.StandardInput.BaseStream.Write([
            .. Encoding.ASCII.GetBytes($"Content-Length: {body.Length}\r\n\r\n"),
            .. body,
        ]);
        server.StandardInput.BaseStream.Flush();
    }

    public string TextOf(JsonNode? range) => Text[Offset(range!["start"]!)..Offset(range["end"]!)];

    public string Apply(JsonNode edit) =>
        Text[..Offset(edit["range"]!["start"]!)] + (string?)edit["newText"] + Text[Offset(edit["range"]!["end"]!)..];

    public int Exit()
    {
        Tell("exit", null);
        server.WaitForExit();
        return server.ExitCode;
    }

    public void Dispose()
    {
        watchdog.Dispose();
        server.Kill();
        server.WaitForExit();
        server.Dispose();
        replies.Dispose();
        Scratch.Dispose();
    }

    private int Offset(JsonNode position) =>
        Text.Split('\n').Take((int)position["line"]!).Sum(line => line.Length + 1) + (int)position["character"]!;

    private void Send(object message)
    {
        JsonObject json = JsonSerializer.SerializeToNode(message)!.AsObject();
        if (json["params"] is null)
        {
            json.Remove("params");
        }

        SendText(json.ToJsonString());
    }

    private JsonNode Receive()
    {
        string header = "";
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
        {
            int next = replies.ReadByte();
            Assert.True(next >= 0, $"The server ended. Its last diagnostics were {published}");
            header += (char)next;
        }

        byte[] body = new byte[
            int.Parse(header.Split('\r')[0]["Content-Length:".Length..], CultureInfo.InvariantCulture)
        ];
        replies.ReadExactly(body);
        JsonNode message = JsonNode.Parse(body)!;
        published = (string?)message["method"] == "textDocument/publishDiagnostics" ? message["params"] : published;
        return message;
    }
}
