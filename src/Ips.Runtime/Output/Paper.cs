using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Output;

/// <summary>
/// A report as a manuscript: text, and tables and figures with captions. It has no links and nothing folded.
/// </summary>
internal sealed class Paper(string title, PlotPrinter printer) : IPage
{
    /// <summary>What A4 has between its margins.</summary>
    private const double FigureWidth = 6.65 * Canvas.PixelsPerInch;

    private const int DotsPerInch = 300;

    private readonly List<PaperBlock> blocks = [new PaperText(title, PaperStyle.Title)];
    private string heading = "";

    public IReadOnlyList<PaperBlock> Blocks => blocks;

    public void Section(string heading, string? id = null) => blocks.Add(new PaperText(heading, PaperStyle.Heading));

    public void Heading(string text, string id) => heading = text;

    public void Paragraph(string text, ParagraphKind kind = ParagraphKind.Note) =>
        blocks.Add(new PaperText(text, kind == ParagraphKind.Reference ? PaperStyle.Reference : PaperStyle.Body));

    public void List(IEnumerable<PageItem> items) =>
        blocks.AddRange(items.Select(item => new PaperText(item.Text, PaperStyle.Body)));

    public void Code(string text) =>
        blocks.AddRange(
            text.ReplaceLineEndings("\n").TrimEnd().Split('\n').Select(line => new PaperText(line, PaperStyle.Code))
        );

    /// <summary>The plot's notes become text in its caption, where an author can edit them.</summary>
    public void Figure(Canvas canvas, string caption)
    {
        Canvas[] parts = canvas.Pages();
        PaperPicture[] pictures = Array.ConvertAll(parts, part =>
        {
            var drawing = new Drawing(part with { Width = FigureWidth, Notes = [] });
            return new PaperPicture(printer.Png(drawing, DotsPerInch), drawing.Width, drawing.Height);
        });

        // A first note that says all that the caption does takes its place.
        bool isSaid = canvas.Notes is [var first, ..] && first.StartsWith(caption, StringComparison.Ordinal);
        blocks.Add(
            new PaperFigure(isSaid ? canvas.Notes[0] : caption, [.. canvas.Notes.Skip(isSaid ? 1 : 0)], pictures)
        );
    }

    public void Folded(string label, Action content) { }

    public void Table(Grid grid) => blocks.Add(new PaperTable(grid));

    public void Cells(Grid grid) => Table(grid with { Title = heading });
}

internal abstract record PaperBlock;

internal enum PaperStyle
{
    Title,
    Heading,
    Body,
    Reference,
    Code,
}

internal sealed record PaperText(string Text, PaperStyle Style) : PaperBlock;

internal sealed record PaperTable(Grid Grid) : PaperBlock;

/// <summary>It has several pictures if one page would not hold its panels.</summary>
internal sealed record PaperFigure(string Caption, IReadOnlyList<string> Notes, IReadOnlyList<PaperPicture> Pictures)
    : PaperBlock;

/// <summary>Its size is in a canvas's pixels.</summary>
internal sealed record PaperPicture(byte[] Png, double Width, double Height);
