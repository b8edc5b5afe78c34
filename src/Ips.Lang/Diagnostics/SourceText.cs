namespace Ips.Lang.Diagnostics;

/// <summary>The text of a script or formula, with the name that messages give it.</summary>
internal sealed class SourceText(string name, string text)
{
    private readonly Lazy<int[]> lineStarts = new(() => FindLineStarts(text));

    public string Name => name;

    public string Text => text;

    /// <summary>The line and column of an offset, both from 1.</summary>
    public (int Line, int Column) Locate(int offset)
    {
        int found = Array.BinarySearch(lineStarts.Value, offset);
        int index = found >= 0 ? found : ~found - 1;
        return (index + 1, offset - lineStarts.Value[index] + 1);
    }

    public Location At(int line, int column)
    {
        int start = lineStarts.Value[Math.Clamp(line - 1, 0, lineStarts.Value.Length - 1)];
        return new Location(this, Math.Min(start + Math.Max(column - 1, 0), text.Length));
    }

    public string LineText(int line)
    {
        int start = lineStarts.Value[line - 1];
        int length = text.AsSpan(start).IndexOfAny('\r', '\n');
        return length < 0 ? text[start..] : text.Substring(start, length);
    }

    private static int[] FindLineStarts(string text)
    {
        List<int> starts = [0];
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
            {
                starts.Add(i + 1);
            }
        }

        return [.. starts];
    }
}
