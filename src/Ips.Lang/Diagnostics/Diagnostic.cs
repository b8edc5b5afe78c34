using System.Globalization;
using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>An error or a warning, with its place in the script.</summary>
public sealed class Diagnostic
{
    private const int ExcerptWidth = 120;

    internal Diagnostic(string? code, string message, Location? location)
    {
        Code = code;
        Message = message;
        Location = location;
        (Line, Column) = location is null ? (0, 0) : location.Source.Locate(location.Offset);
    }

    /// <summary>A warning's code, such as <c>overlap</c>. Null for an error.</summary>
    public string? Code { get; }

    /// <summary>The cause, and the likely fix.</summary>
    public string Message { get; }

    /// <summary>The name of the script, or null when the message has no place in one.</summary>
    public string? File => Location?.Source.Name;

    /// <summary>The line, from 1; 0 when there is none.</summary>
    public int Line { get; }

    /// <summary>The column, from 1; 0 when there is none.</summary>
    public int Column { get; }

    internal Location? Location { get; }

    /// <summary>The text <c>file:line:column: error: message</c>. An error adds its line, with a caret.</summary>
    public override string ToString()
    {
        string place = Location is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{File}:{Line}:{Column}: ");
        return Code is null
            ? $"{place}error: {Wording.Printable(Message)}{Excerpt()}"
            : $"{place}warning: {Wording.Printable(Message)} [{Code}]";
    }

    internal static Diagnostic Error(IpsException error, Location? fallback = null) =>
        new(null, error.Message, error.Location ?? fallback);

    private string Excerpt()
    {
        string line = Location?.Source.LineText(Line) ?? "";
        if (line.Length == 0)
        {
            return "";
        }

        int caret = Math.Min(Column - 1, line.Length);
        int start = line.Length <= ExcerptWidth ? 0 : Math.Max(0, caret - (ExcerptWidth / 2));
        int length = Math.Min(ExcerptWidth, line.Length - start);
        string before = start > 0 ? "..." : "";
        string after = start + length < line.Length ? "..." : "";
        string shown = Wording.Printable(line.Substring(start, length));
        return $"\n    {before}{shown}{after}\n    {new string(' ', before.Length + caret - start)}^";
    }
}
