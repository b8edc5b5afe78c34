namespace Ips.Runtime.Output;

/// <summary>A table for people, in plain text. Each format does its own escaping.</summary>
internal sealed record Grid(string Title)
{
    /// <summary>
    /// Sets a label under the heading above it. Its spaces are unbreakable, so that no format drops them.
    /// </summary>
    public const string Indent = "\u00A0\u00A0";

    /// <summary>Each column's whole name. Empty when there are only a title and notes.</summary>
    public IReadOnlyList<string> Header { get; init; } = [];

    /// <summary>The header as lines, for the formats that can stack them. See <see cref="HeaderSpans"/>.</summary>
    public IReadOnlyList<string[]>? StackedHeader { get; init; }

    public IReadOnlyList<string[]> Rows { get; init; } = [];

    /// <summary>The leading columns that hold words, and align left. The others hold numbers.</summary>
    public int Labels { get; init; } = 1;

    /// <summary>Whether the last column holds words too.</summary>
    public bool EndsInText { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether a page should take all its columns, even with narrow margins.</summary>
    public bool IsWhole { get; init; }

    /// <summary>Whether a row is a label alone, which may run across the table.</summary>
    public static bool IsHeading(string[] row) => row.Length > 1 && row.Skip(1).All(cell => cell.Length == 0);

    /// <summary>How many times a label is indented.</summary>
    public static int Depth(string label) => (label.Length - label.TrimStart().Length) / Indent.Length;

    public bool IsNumeric(int column) => column >= Labels && !(EndsInText && column == Header.Count - 1);

    /// <summary>The header's lines. In the first of several, neighbours with the same text are one cell.</summary>
    public HeaderSpan[][] HeaderSpans()
    {
        IReadOnlyList<string[]> lines = StackedHeader
            ??
            [
                [.. Header],
            ];
        return [.. lines.Select((line, index) => Spans(line, merges: index == 0 && lines.Count > 1))];
    }

    /// <summary>The characters in each column's widest cell, leaving out those that run across columns.</summary>
    public int[] Widths()
    {
        int[] widths = new int[Header.Count];
        foreach (HeaderSpan span in HeaderSpans().SelectMany(line => line).Where(span => span.Count == 1))
        {
            widths[span.First] = Math.Max(widths[span.First], span.Text.Length);
        }

        foreach (string[] row in Rows.Where(row => !IsHeading(row)))
        {
            widths = [.. widths.Zip(row, (width, cell) => Math.Max(width, cell.Length))];
        }

        return widths;
    }

    /// <summary>
    /// The table in parts that are at most so many characters across, each with the labels. Columns under one heading
    /// stay together. There is no part if there is no column of numbers.
    /// </summary>
    public IEnumerable<Grid> Panels(int across, int gap)
    {
        int[] widths = Widths();
        int[] labels = [.. Enumerable.Range(0, Labels)];
        List<int> columns = [];
        foreach (HeaderSpan span in HeaderSpans()[0].Where(span => span.First >= Labels))
        {
            int[] next = [.. Enumerable.Range(span.First, span.Count)];
            int needed = labels.Concat(columns).Concat(next).Sum(j => widths[j] + gap) - gap;
            if (columns.Count > 0 && !EndsInText && needed > across)
            {
                yield return Only([.. labels, .. columns]);
                columns.Clear();
            }

            columns.AddRange(next);
        }

        if (columns.Count > 0)
        {
            yield return Only([.. labels, .. columns]);
        }
    }

    /// <summary>Some columns, without the lines that have something only in the others.</summary>
    private Grid Only(int[] columns)
    {
        string[] Cut(IReadOnlyList<string> line) => Array.ConvertAll(columns, j => line[j]);
        bool HasCell(string[] line) => columns.Skip(Labels).Any(j => line[j].Length > 0);
        string[][] rows = [.. Rows.Where(row => HasCell(row) || row.Skip(Labels).All(cell => cell.Length == 0))];
        bool HeadsNothing(string[] row, int i) =>
            IsHeading(row)
            && (i + 1 == rows.Length || (IsHeading(rows[i + 1]) && Depth(rows[i + 1][0]) <= Depth(row[0])));

        return this with
        {
            Header = Cut(Header),
            StackedHeader = StackedHeader?.Where((line, index) => index == 0 || HasCell(line)).Select(Cut).ToArray(),
            Rows = [.. rows.Where((row, i) => columns.Length == Header.Count || !HeadsNothing(row, i)).Select(Cut)],
        };
    }

    private static HeaderSpan[] Spans(string[] line, bool merges)
    {
        List<HeaderSpan> spans = [];
        foreach ((int column, string text) in line.Index())
        {
            if (merges && text.Length > 0 && column > 0 && line[column - 1] == text)
            {
                spans[^1] = spans[^1] with { Count = spans[^1].Count + 1 };
            }
            else
            {
                spans.Add(new HeaderSpan(text, column, 1));
            }
        }

        return [.. spans];
    }
}

/// <summary>A cell of a header, over one column or several.</summary>
internal sealed record HeaderSpan(string Text, int First, int Count);
