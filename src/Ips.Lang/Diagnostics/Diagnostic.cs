using System.Globalization;
using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>
/// An error or a warning, with its span in the script. It is immutable, and safe to share between threads.
/// </summary>
public sealed class Diagnostic
{
    private const int ExcerptWidth = 120;

    /// <summary>A warning with this code or, if the code is null, an error.</summary>
    internal Diagnostic(string? code, string message, Location? location)
    {
        Severity = code is null ? Severity.Error : Severity.Warning;
        Id = code ?? ErrorCodes.Failed;
        Message = message;
        Location = location;
        if (location is not null)
        {
            (Line, Column) = location.Source.Locate(location.Offset);
            (EndLine, EndColumn) = location.Source.Locate(location.End);
        }
    }

    /// <summary>Whether it is an error or a warning.</summary>
    public Severity Severity { get; }

    /// <summary>The code of an error or a warning, such as <c>unknown-option</c> or <c>overlap</c>.</summary>
    public string Id { get; internal init; }

    /// <summary>A warning's code, such as <c>overlap</c>. Null for an error, whose code is <see cref="Id"/>.</summary>
    public string? Code => Severity == Severity.Warning ? Id : null;

    /// <summary>The cause, and the likely fix.</summary>
    public string Message { get; }

    /// <summary>The name of the script, or null when the message has no place in one.</summary>
    public string? File => Location?.Source.Name;

    /// <summary>The line, from 1; 0 when there is none.</summary>
    public int Line { get; }

    /// <summary>The column, from 1; 0 when there is none.</summary>
    public int Column { get; }

    /// <summary>The line on which the span ends, from 1; 0 when there is none.</summary>
    public int EndLine { get; }

    /// <summary>The column just after the span's last character, from 1; 0 when there is none.</summary>
    public int EndColumn { get; }

    internal Location? Location { get; }

    /// <summary>Texts that were probably meant, each to stand in place of the span.</summary>
    internal IReadOnlyList<string> Replacements { get; private init; } = [];

    /// <summary>
    /// The text <c>file:line:column: error: message</c>. An error adds its line, with carets under the span.
    /// </summary>
    public override string ToString()
    {
        string place = Location is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{File}:{Line}:{Column}: ");
        return Severity == Severity.Error
            ? $"{place}error: {Wording.Printable(Message)}{Excerpt()}"
            : $"{place}warning: {Wording.Printable(Message)} [{Id}]";
    }

    /// <summary>The place and the code are for an error that has none of its own.</summary>
    internal static Diagnostic Error(IpsException error, Location? fallback = null, string? code = null) =>
        new(null, error.Message, error.Location ?? fallback)
        {
            Id = error.Code ?? code ?? (error.IsPermanent ? ErrorCodes.Invalid : ErrorCodes.Failed),
            Replacements = error.Replacements,
        };

    private string Excerpt()
    {
        string line = Location?.Source.LineText(Line) ?? "";
        if (line.Length == 0)
        {
            return "";
        }

        int first = Math.Min(Column - 1, line.Length);
        int start = line.Length <= ExcerptWidth ? 0 : Math.Max(0, first - (ExcerptWidth / 2));
        int end = Math.Min(start + ExcerptWidth, line.Length);
        int last = EndLine == Line ? Math.Min(EndColumn - 1, end) : end;
        string before = start > 0 ? "..." : "";
        string after = end < line.Length ? "..." : "";
        string indent = new(' ', before.Length + first - start);
        string carets = new('^', Math.Max(last - first, 1));
        return $"\n    {before}{Wording.Printable(line[start..end])}{after}\n    {indent}{carets}";
    }
}
