using System.Net;
using System.Text;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>Builds one self-contained page. Every text that it is given is escaped.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c2530; background: #fff; max-width: 58rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; overflow-wrap: anywhere; }
        h1 { font-size: 1.8rem; line-height: 1.2; margin-bottom: .4rem; }
        h2 { font-size: 1.3rem; margin-top: 2.6rem; padding-bottom: .2rem; border-bottom: 1px solid #ccd3db; }
        h3 { font-size: 1rem; margin: 1.8rem 0 .4rem; }
        nav a { margin-right: 1rem; white-space: nowrap; display: inline-block; }
        a, summary { color: #0b5c9c; }
        summary { cursor: pointer; margin: .4rem 0; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; border-block: 2px solid #1c2530; font-size: .9rem; font-variant-numeric: tabular-nums; }
        th, td { padding: .15rem .7rem; text-align: left; white-space: nowrap; }
        th { border-bottom: 1px solid #1c2530; }
        .number { text-align: right; }
        .note { color: #4d5966; font-size: .88rem; margin: .3rem 0; }
        .warning { background: #fff6e0; border-left: 4px solid #d98e00; padding: .4rem .8rem; }
        figure { margin: 1rem 0; }
        svg { max-width: 100%; height: auto; }
        pre { background: #f4f6f8; padding: .8rem; overflow-x: auto; font-size: .85rem; }
        """;

    private readonly StringBuilder body = new();
    private readonly List<string> sections = [];

    public void Section(string heading)
    {
        sections.Add(heading);
        Line($"<h2 id=\"s{sections.Count}\">{Escape(heading)}</h2>");
    }

    public void Paragraph(string text, string style = "note") => Line($"<p class=\"{style}\">{Escape(text)}</p>");

    public void Code(string text) => Line($"<pre>{WebUtility.HtmlEncode(text)}</pre>");

    /// <summary>The markup must come from <see cref="Plots.Canvas"/>.</summary>
    public void Figure(string svg) => Line($"<figure>{svg}</figure>");

    /// <summary>Content that the reader opens with a click.</summary>
    public void Folded(string label, Action content)
    {
        Line($"<details><summary>{Escape(label)}</summary>");
        content();
        Line("</details>");
    }

    public void Table(Grid grid)
    {
        string Row(IEnumerable<string> cells, string tag) =>
            $"<tr>{string.Concat(cells.Select((cell, j) => $"<{tag}{(grid.IsNumeric(j) ? " class=\"number\"" : "")}>{Escape(cell)}</{tag}>"))}</tr>\n";
        Line($"<h3>{Escape(grid.Title)}</h3>");
        if (grid.Header.Count > 0)
        {
            Line(
                $"<div class=\"table\"><table><thead>{Row(grid.Header, "th")}</thead><tbody>{string.Concat(grid.Rows.Select(row => Row(row, "td")))}</tbody></table></div>"
            );
        }

        grid.Notes.ToList().ForEach(note => Paragraph(note));
    }

    public override string ToString() =>
        $"""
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
            <nav>{string.Join(
                ' ',
                sections.Select((heading, i) => $"<a href=\"#s{i + 1}\">{Escape(heading)}</a>")
            )}</nav>
            {body}</body>
            </html>

            """;

    private static string Escape(string text) => WebUtility.HtmlEncode(Wording.Printable(text));

    private void Line(string markup) => body.Append(markup).Append('\n');
}
