using System.Xml;
using Ips.Lang.Diagnostics;
using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>Measures, wraps and places text with no font at hand, so that every format has one layout.</summary>
internal static class Lettering
{
    public const string Font = "Helvetica, Arial, sans-serif";

    /// <summary>In font sizes.</summary>
    public const double LineHeight = 1.2;

    /// <summary>A space of no width, which keeps OxyPlot from reading _{ and ^{ as sub- and superscripts.</summary>
    private const string Guard = "\u200B";

    public static OxySize Measure(string text, double size)
    {
        string[] lines = text.Split('\n');
        return text.Length == 0
            ? OxySize.Empty
            : new OxySize(size * lines.Max(line => line.Sum(Ems)), size * LineHeight * lines.Length);
    }

    /// <summary>
    /// Users' text in lines of a width, without the characters that XML forbids. Past the most lines, it loses its
    /// middle.
    /// </summary>
    public static string[] Wrap(string text, double size, double width, int most = 20)
    {
        List<string> lines = [];
        for (string rest = Clean(text).Trim(); rest.Length > 0; )
        {
            int count = Fitting(rest, width / size);
            if (count < rest.Length && lines.Count == most - 1)
            {
                int kept = Fitting(string.Concat(rest.Reverse()), width / size - 1);
                return [.. lines, "…" + rest[^(char.IsLowSurrogate(rest[^kept]) ? kept - 1 : kept)..]];
            }

            int gap = count < rest.Length ? rest.LastIndexOf(' ', count) : -1;
            int end = gap > 0 ? gap : count + (char.IsHighSurrogate(rest[count - 1]) ? 1 : 0);
            lines.Add(rest[..end]);
            rest = rest[end..].TrimStart();
        }

        return [.. lines];
    }

    /// <summary>Lines as one label of an axis.</summary>
    public static string Label(string[] lines) =>
        string.Join('\n', lines)
            .Replace("_{", $"_{Guard}{{", StringComparison.Ordinal)
            .Replace("^{", $"^{Guard}{{", StringComparison.Ordinal);

    /// <summary>Each line of a text that is aligned on a point, with the point on its baseline.</summary>
    public static IEnumerable<(string Line, ScreenPoint At)> Baselines(
        string text,
        ScreenPoint point,
        double size,
        double degrees,
        VerticalAlignment alignment
    )
    {
        string[] lines = text.Replace(Guard, "", StringComparison.Ordinal).Split('\n');
        double above = alignment switch
        {
            VerticalAlignment.Top => 0,
            VerticalAlignment.Middle => 0.5,
            _ => 1,
        };
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
        foreach ((int index, string line) in lines.Index())
        {
            double down = size * (LineHeight * (index - above * lines.Length) + 0.94);
            yield return (line, new ScreenPoint(point.X - down * sin, point.Y + down * cos));
        }
    }

    private static string Clean(string text) =>
        string.Concat(
            Wording
                .Printable(Wording.Shorten(text, 2000))
                .EnumerateRunes()
                .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " ")
        );

    /// <summary>How many characters fit in so many ems, and at least one.</summary>
    private static int Fitting(string text, double ems)
    {
        int count = 0;
        for (double used = 0; count < text.Length && (used += Ems(text[count])) <= ems; )
        {
            count++;
        }

        return Math.Max(1, count);
    }

    /// <summary>Generous widths for Helvetica.</summary>
    private static double Ems(char c) =>
        c switch
        {
            _ when "fijltI.,:;'`|!()[] ".Contains(c, StringComparison.Ordinal) => 0.31,
            'r' or '-' => 0.4,
            'm' or 'w' or 'M' or 'W' or '%' or '@' or '…' => 0.92,
            >= '\u2E80' => 1,
            _ => char.IsUpper(c) ? 0.74 : 0.59,
        };
}
