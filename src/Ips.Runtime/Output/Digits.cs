using System.Globalization;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>How numbers are printed for people.</summary>
internal static class Digits
{
    /// <summary>Stands for a number that does not exist. A note always gives the reason.</summary>
    public const string None = "n/a";

    private const int MostDecimals = 9;

    /// <summary>
    /// The decimals that give the smallest of the scales, such as standard errors, three significant figures.
    /// </summary>
    public static int For(params IEnumerable<double> scales) =>
        Math.Max(
            0,
            2
                - (int)
                    Math.Floor(
                        Math.Log10(
                            scales
                                .Select(Math.Abs)
                                .Where(scale => scale > 0 && double.IsFinite(scale))
                                .DefaultIfEmpty(1)
                                .Min()
                        )
                    )
        );

    public static string Fixed(double value, int decimals)
    {
        if (!double.IsFinite(value) || decimals > MostDecimals || Math.Abs(value) >= 1e15)
        {
            return double.IsFinite(value) ? Wording.Number(value, 4) : None;
        }

        string text = value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    public static string Short(double value) => Fixed(value, For(value));

    public static string Scientific(double value) =>
        double.IsFinite(value) ? value.ToString("0.0000e0", CultureInfo.InvariantCulture) : None;

    public static string Probability(double p) => p < 0.001 ? "<0.001" : Fixed(p, 3);

    /// <summary>"p = 0.031" or "p &lt; 0.001".</summary>
    public static string PValue(double p) => p < 0.001 ? "p < 0.001" : $"p = {Fixed(p, 3)}";

    public static string Percent(double share, int decimals = 1) =>
        double.IsFinite(share) ? $"{Fixed(100 * share, decimals)}%" : None;

    public static string Interval(double lower, double upper, int decimals) =>
        double.IsNaN(lower) ? None : $"[{Fixed(lower, decimals)}, {Fixed(upper, decimals)}]";
}
