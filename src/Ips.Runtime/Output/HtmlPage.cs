using System.Net;
using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Output;

/// <summary>Builds one self-contained page. Every text that it is given is escaped.</summary>
internal sealed class HtmlPage(string title) : IPage
{
    /// <summary>What a screen of 400 pixels has between its margins.</summary>
    private const int NarrowWidth = 368;

    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff; max-width: 52rem;
          margin: 0 auto; padding: 1.5rem 1rem 4rem; overflow-wrap: break-word; }
        h1 { font-size: 1.8rem; line-height: 1.2; margin-bottom: .4rem; }
        h2 { font-size: 1.3rem; margin-top: 2.6rem; padding-bottom: .2rem; border-bottom: 1px solid #ccd3db; }
        h3 { font-size: 1rem; margin: 1.8rem 0 .4rem; }
        nav a { margin-right: 1rem; white-space: nowrap; display: inline-block; }
        a, summary { color: #0b5c9c; }
        summary { cursor: pointer; margin: .4rem 0; }
        ul { padding-left: 1.2rem; }
        li { margin: .5rem 0; }
        li a { white-space: nowrap; font-size: .88rem; }
        li a.flag { color: #6b4200; background: #fff6e0; border: 1px solid #d98e00;
          border-radius: 3px; padding: 0 .3rem; font-weight: 600; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; border-block: 2px solid #1c2530; font-size: .9rem;
          font-variant-numeric: tabular-nums; }
        th, td { padding: .15rem .6rem; text-align: left; vertical-align: top; }
        th { vertical-align: bottom; }
        thead { border-bottom: 1px solid #1c2530; }
        .number { text-align: right; }
        td.number { white-space: nowrap; }
        .span { text-align: center; border-bottom: 1px solid #8a949f; }
        .inner { padding-left: 1.5rem; }
        .note { color: #4d5966; font-size: .88rem; margin: .3rem 0; }
        .warning { background: #fff6e0; border-left: 4px solid #d98e00; padding: .4rem .8rem; }
        .reference { padding-left: 1.5rem; text-indent: -1.5rem; font-size: .9rem; margin: .4rem 0; }
        figure { margin: 1.4rem 0; }
        svg { max-width: 100%; height: auto; }
        .narrow { display: none; }
        pre { background: #f4f6f8; padding: .8rem; font-size: .85rem; white-space: pre-wrap; }
        @media screen and (max-width: 600px) {
          .wide { display: none; }
          .narrow { display: block; }
          table { font-size: .8rem; }
          th, td { padding-inline: .35rem; }
          .table { background: linear-gradient(to left, #fff 1.5rem, #fff0) right / 3rem 100% no-repeat local,
            linear-gradient(to left, #0004, #0000) right / .8rem 100% no-repeat scroll; }
          tr > :first-child:not([colspan]) { position: sticky; left: 0; background: #fff; }
        }
        @media print {
          @page { margin: 16mm; }
          html { font-size: 10pt; }
          body { font-size: 1rem; max-width: none; padding: 0; }
          nav, summary, li a:not(.flag) { display: none; }
          h2, h3 { break-after: avoid; }
          figure, tr, li, .warning { break-inside: avoid; }
          svg { max-height: 23cm; }
          .table { overflow: visible; }
          th, td { padding-inline: .35rem; }
          td.number { white-space: normal; }
          .crowded { font-size: .7rem; overflow-wrap: anywhere; }
        }
        """;

    private readonly StringBuilder body = new();
    private readonly List<(string Heading, string Id)> sections = [];
    private int figures;

    /// <summary>Its markup so far, with no page around it.</summary>
    public string Body => body.ToString();

    public void Section(string heading, string? id = null)
    {
        sections.Add((heading, id ?? $"s{sections.Count + 1}"));
        Line($"<h2 id=\"{Escape(sections[^1].Id)}\">{Escape(heading)}</h2>");
    }

    public void Heading(string text, string id) => Line($"<h3 id=\"{Escape(id)}\">{Escape(text)}</h3>");

    public void Paragraph(string text, ParagraphKind kind = ParagraphKind.Note) =>
        Line($"<p class=\"{kind.ToString().ToLowerInvariant()}\">{Escape(text)}</p>");

    public void List(IEnumerable<PageItem> items)
    {
        Line("<ul>");
        foreach (PageItem item in items)
        {
            string style = item.IsWarning ? " class=\"flag\"" : "";
            Line($"<li>{Escape(item.Text)} <a href=\"#{Escape(item.Target)}\"{style}>{Escape(item.Link)}</a></li>");
        }

        Line("</ul>");
    }

    public void Code(string text) => Line($"<pre>{WebUtility.HtmlEncode(text)}</pre>");

    /// <summary>Each plot is laid out twice, since one that is merely shrunk to a phone's width cannot be read.</summary>
    public void Figure(Canvas canvas, string caption)
    {
        foreach (Canvas part in canvas.Pages())
        {
            string wide = part.ToSvg($"wide{++figures}");
            string narrow = (part with { Width = NarrowWidth }).ToSvg($"narrow{figures}");
            Line($"<figure aria-label=\"{Escape(caption)}\">");
            Line($"<div class=\"wide\">{wide}</div><div class=\"narrow\">{narrow}</div></figure>");
        }
    }

    /// <summary>Content that the reader opens with a click. It is printed only if it is open.</summary>
    public void Folded(string label, Action content)
    {
        Line($"<details><summary>{Escape(label)}</summary>");
        content();
        Line("</details>");
    }

    public void Table(Grid grid)
    {
        Line($"<h3>{Escape(grid.Title)}</h3>");
        Cells(grid);
    }

    /// <summary>A table and its notes, without its title.</summary>
    public void Cells(Grid grid)
    {
        string Head(HeaderSpan span)
        {
            string look = span.Count > 1 ? $" class=\"span\" colspan=\"{span.Count}\"" : ClassOf(span.First, "");
            return $"<th{look}>{Escape(span.Text)}</th>";
        }

        string ClassOf(int column, string text) =>
            grid.IsNumeric(column) ? " class=\"number\""
            : Grid.Depth(text) > 0 ? " class=\"inner\""
            : "";
        string Cell(string text, int column) => $"<td{ClassOf(column, text)}>{Escape(text.TrimStart())}</td>";

        if (grid.Header.Count > 0)
        {
            Line($"<div class=\"table\"><table{(grid.Header.Count > 8 ? " class=\"crowded\"" : "")}><thead>");
            Array.ForEach(grid.HeaderSpans(), spans => Line($"<tr>{string.Concat(spans.Select(Head))}</tr>"));
            Line("</thead><tbody>");
            grid.Rows.ToList().ForEach(row => Line($"<tr>{string.Concat(row.Select(Cell))}</tr>"));
            Line("</tbody></table></div>");
        }

        grid.Notes.ToList().ForEach(note => Paragraph(note));
    }

    public override string ToString()
    {
        IEnumerable<string> links = sections.Select(one => $"<a href=\"#{Escape(one.Id)}\">{Escape(one.Heading)}</a>");
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            <nav>{string.Join(' ', links)}</nav>
            {body}</body>
            </html>

            """;
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(Wording.Printable(text));

    private void Line(string markup) => body.Append(markup).Append('\n');
}
