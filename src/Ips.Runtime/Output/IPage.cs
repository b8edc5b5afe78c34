using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Output;

/// <summary>What a report is written on. Every text is plain, and the page escapes it.</summary>
internal interface IPage
{
    void Section(string heading, string? id = null);

    /// <summary>Of one result. A link with the target <paramref name="id"/> leads to it.</summary>
    void Heading(string text, string id);

    void Paragraph(string text, ParagraphKind kind = ParagraphKind.Note);

    void List(IEnumerable<PageItem> items);

    void Code(string text);

    void Figure(Canvas canvas, string caption);

    /// <summary>Detail that a reader can do without.</summary>
    void Folded(string label, Action content);

    void Table(Grid grid);

    /// <summary>A table whose title is the last heading.</summary>
    void Cells(Grid grid);
}

internal enum ParagraphKind
{
    Note,
    Methods,
    Reference,
    Step,
    Warning,
}

/// <summary>A sentence in a list, and a link after it to the heading with the id <paramref name="Target"/>.</summary>
internal sealed record PageItem(string Text, string Link, string Target, bool IsWarning);
