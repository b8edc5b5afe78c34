using Ips.Lang.Diagnostics;

namespace Ips.Cli.LanguageServer;

/// <summary>Between offsets in a text and the protocol's lines and characters.</summary>
internal static class Positions
{
    /// <summary>A position past the end of its line is at that end, and one past the last line at the text's.</summary>
    public static int OffsetOf(this SourceText source, Position position)
    {
        if (position.Line >= source.Locate(source.Text.Length).Line)
        {
            return source.Text.Length;
        }

        int line = Math.Max(position.Line, 0) + 1;
        return source.At(line, 1).Offset + Math.Clamp(position.Character, 0, source.LineText(line).Length);
    }

    public static TextRange RangeOf(this SourceText source, int start, int end) =>
        new(source.PositionOf(start), source.PositionOf(end));

    public static TextRange Range(this Location span) => span.Source.RangeOf(span.Offset, span.End);

    private static Position PositionOf(this SourceText source, int offset)
    {
        (int line, int column) = source.Locate(offset);
        return new Position(line - 1, column - 1);
    }
}
