namespace Ips.Cli.LanguageServer;

// The parts of the Language Server Protocol's messages that the server uses, under the protocol's own names.

/// <summary>Both count from 0, and the character counts UTF-16 units, as a .NET string does.</summary>
internal sealed record Position(int Line, int Character);

internal sealed record TextRange(Position Start, Position End);

internal sealed record DocumentLocation(string Uri, TextRange Range);

internal sealed record TextEdit(TextRange Range, string NewText);

internal sealed record TextDocument(string Uri, int? Version = null, string? Text = null);

internal sealed record ContentChange(string Text, TextRange? Range = null);

internal sealed record InitializeParams(string? RootUri = null);

internal sealed record DocumentParams(TextDocument TextDocument);

internal sealed record ChangeParams(TextDocument TextDocument, ContentChange[] ContentChanges);

internal sealed record PositionParams(TextDocument TextDocument, Position Position);

internal sealed record RangeParams(TextDocument TextDocument, TextRange Range);

/// <summary>The severity is 1 for an error and 2 for a warning.</summary>
internal sealed record EditorDiagnostic(TextRange Range, int Severity, string Code, string Source, string Message);

internal sealed record PublishDiagnosticsParams(string Uri, int? Version, EditorDiagnostic[] Diagnostics);

internal sealed record WorkspaceEdit(Dictionary<string, TextEdit[]> Changes);

internal sealed record CodeAction(
    string Title,
    string Kind,
    EditorDiagnostic[] Diagnostics,
    bool IsPreferred,
    WorkspaceEdit Edit
);

internal enum CompletionKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Module = 9,
    Property = 10,
    Keyword = 14,
    EnumMember = 20,
    Constant = 21,
}

internal sealed record CompletionItem(
    string Label,
    CompletionKind Kind,
    string? Detail,
    string SortText,
    string FilterText,
    TextEdit TextEdit
);

internal sealed record CompletionList(bool IsIncomplete, CompletionItem[] Items);

internal sealed record MarkupContent(string Kind, string Value);

internal sealed record Hover(MarkupContent Contents, TextRange Range);

internal enum SymbolKind
{
    Module = 2,
    Field = 8,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Event = 24,
}

internal sealed record DocumentSymbol(
    string Name,
    string Detail,
    SymbolKind Kind,
    TextRange Range,
    TextRange SelectionRange,
    DocumentSymbol[] Children
);
