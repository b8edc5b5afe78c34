using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Scripting.Drafts;
using Ips.Runtime.Scripting.Running;
using StreamJsonRpc;

namespace Ips.Cli.LanguageServer;

/// <summary>
/// Answers an editor's messages. StreamJsonRpc calls these methods one at a time, in the order of the messages,
/// and none of them waits for a file or a check.
/// </summary>
internal sealed partial class Server(JsonRpc rpc, DataFiles files)
{
    private const int WholeText = 1;

    private readonly Dictionary<string, Document> documents = [];
    private readonly TaskCompletionSource exited = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>What the paths of a script that has no file are relative to.</summary>
    private string workspace = Environment.CurrentDirectory;
    private bool isShutDown;

    /// <summary>Returns the exit code, when the editor says exit or closes the input.</summary>
    public static int Serve(Stream input, Stream output)
    {
        using var formatter = new SystemTextJsonFormatter();
        formatter.JsonSerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        formatter.JsonSerializerOptions.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        using var rpc = new JsonRpc(new Framing(input, output, formatter));
        var server = new Server(rpc, new DataFiles());
        rpc.AddLocalRpcTarget(server);
        rpc.StartListening();
        Task.WaitAny(rpc.Completion, server.exited.Task);
        if (rpc.Completion.Exception?.InnerException is { } error)
        {
            Console.Error.WriteLine(
                $"error: ips lsp is for an editor to start, and could not read a message: {error.Message}"
            );
        }

        return server.isShutDown ? 0 : Program.Failure;
    }

    [JsonRpcMethod("initialize", UseSingleObjectParameterDeserialization = true)]
    public object Initialize(InitializeParams request)
    {
        workspace = PathOf(request.RootUri) ?? workspace;
        return new
        {
            ServerInfo = new { Name = "ips", ScriptSetting.Version },
            Capabilities = new
            {
                PositionEncoding = "utf-16",
                TextDocumentSync = new
                {
                    OpenClose = true,
                    Change = WholeText,
                    Save = true,
                },
                CompletionProvider = new { TriggerCharacters = (string[])["|", "=", "(", "`"] },
                CodeActionProvider = true,
                HoverProvider = true,
                DefinitionProvider = true,
                DocumentSymbolProvider = true,
            },
        };
    }

    [JsonRpcMethod("shutdown")]
    public void Shutdown() => isShutDown = true;

    [JsonRpcMethod("exit")]
    public void Exit() => exited.TrySetResult();

    [JsonRpcMethod("textDocument/didOpen", UseSingleObjectParameterDeserialization = true)]
    public void Open(DocumentParams request) => Update(request.TextDocument, request.TextDocument.Text ?? "");

    [JsonRpcMethod("textDocument/didChange", UseSingleObjectParameterDeserialization = true)]
    public void Change(ChangeParams request)
    {
        if (Find(request.TextDocument) is { } document)
        {
            Update(request.TextDocument, request.ContentChanges.Aggregate(document.Source.Text, Apply));
        }
    }

    /// <summary>Checks again, since a data file may have changed.</summary>
    [JsonRpcMethod("textDocument/didSave", UseSingleObjectParameterDeserialization = true)]
    public void Save(DocumentParams request)
    {
        if (Find(request.TextDocument) is { } document)
        {
            Update(document.Identity, document.Source.Text);
        }
    }

    [JsonRpcMethod("textDocument/didClose", UseSingleObjectParameterDeserialization = true)]
    public void Close(DocumentParams request)
    {
        if (documents.Remove(request.TextDocument.Uri, out Document? document))
        {
            document.Dispose();
            Publish(new PublishDiagnosticsParams(request.TextDocument.Uri, null, []));
            ForgetUnusedFiles();
        }
    }

    [JsonRpcMethod("textDocument/completion", UseSingleObjectParameterDeserialization = true)]
    public CompletionList? Complete(PositionParams request) => Ask(request, EditorCompletion.At);

    [JsonRpcMethod("textDocument/hover", UseSingleObjectParameterDeserialization = true)]
    public Hover? Hover(PositionParams request) => Ask(request, HoverHelp.At);

    [JsonRpcMethod("textDocument/definition", UseSingleObjectParameterDeserialization = true)]
    public DocumentLocation? Define(PositionParams request) => Ask(request, Definitions.At);

    [JsonRpcMethod("textDocument/documentSymbol", UseSingleObjectParameterDeserialization = true)]
    public DocumentSymbol[] Symbols(DocumentParams request) =>
        Find(request.TextDocument) is { } document ? Outline.Of(document.Draft) : [];

    [JsonRpcMethod("textDocument/codeAction", UseSingleObjectParameterDeserialization = true)]
    public CodeAction[] Fixes(RangeParams request) =>
        Find(request.TextDocument) is { } document ? QuickFixes.In(document, request.Range) : [];

    private static string Apply(string text, ContentChange change)
    {
        if (change.Range is not { } range)
        {
            return change.Text;
        }

        var source = new SourceText("", text);
        return text[..source.OffsetOf(range.Start)] + change.Text + text[source.OffsetOf(range.End)..];
    }

    private static string? PathOf(string? uri)
    {
        // VS Code escapes the colon after a drive's letter, which .NET then takes for a folder.
        string? plain = uri?.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase);

        // Java's editors write file:/tmp/x, and others file://localhost/tmp/x. Neither names another machine.
        plain = plain is null ? null : LocalStart().Replace(plain, "file:///");
        return Uri.TryCreate(plain, UriKind.Absolute, out Uri? parsed) && parsed.IsFile ? parsed.LocalPath : null;
    }

    [GeneratedRegex("^file:(//localhost/|/(?!/))", RegexOptions.IgnoreCase)]
    private static partial Regex LocalStart();

    private Document? Find(TextDocument identity) => documents.GetValueOrDefault(identity.Uri);

    private T? Ask<T>(PositionParams request, Func<Document, int, T?> answer)
        where T : class =>
        Find(request.TextDocument) is { } document
            ? answer(document, document.Source.OffsetOf(request.Position))
            : null;

    private void Update(TextDocument identity, string text)
    {
        string? path = PathOf(identity.Uri);
        var draft = new Draft(text, path, Path.GetDirectoryName(path) ?? workspace, files);
        Document? earlier = Find(identity);
        earlier?.Dispose();
        documents[identity.Uri] = new Document(identity, draft, earlier, Publish);
        ForgetUnusedFiles();
    }

    private void ForgetUnusedFiles() => files.Keep(documents.Values.SelectMany(open => open.Draft.Inputs.Files));

    private void Publish(PublishDiagnosticsParams diagnostics) =>
        _ = rpc.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", diagnostics);
}
