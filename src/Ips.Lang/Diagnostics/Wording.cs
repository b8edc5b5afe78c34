using System.Globalization;

namespace Ips.Lang.Diagnostics;

/// <summary>The small pieces that messages are made of. None depends on the machine's culture.</summary>
internal static class Wording
{
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Number(double value, int digits = 15) =>
        (value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture).Replace('E', 'e');

    public static string Bytes(double bytes) =>
        bytes switch
        {
            >= 1e15 => $"{Number(bytes / 1e12, 2)} TB",
            >= 999.5e9 => $"{Number(bytes / 1e12, 3)} TB",
            >= 999.5e6 => $"{Number(bytes / 1e9, 3)} GB",
            _ => $"{Number(bytes / 1e6, 3)} MB",
        };

    /// <summary>User text in quotes, cut short so that a message stays readable.</summary>
    public static string Quote(string text) => $"'{Shorten(text)}'";

    public static string Shorten(string text, int most = 60) =>
        text.Length <= most ? text : text[..(char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)] + "...";

    /// <summary>"a, b and c", or "a, b, c and 12 more".</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 8)
    {
        List<string> all = [.. items];
        return all.Count switch
        {
            0 => "none",
            1 => all[0],
            _ when all.Count > most => $"{string.Join(", ", all.Take(most))} and {Count(all.Count - most)} more",
            _ => $"{string.Join(", ", all.SkipLast(1))} {conjunction} {all[^1]}",
        };
    }

    /// <summary>Control characters become spaces, so that text from a file cannot steer a terminal.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;
}
