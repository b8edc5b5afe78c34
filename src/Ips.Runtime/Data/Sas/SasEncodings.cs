namespace Ips.Runtime.Data;

/// <summary>SAS's own numbers for encodings.</summary>
internal static class SasEncodings
{
    /// <summary>Windows' code page for each, where it has the same one.</summary>
    private static readonly Dictionary<int, int> Pages = new (int First, int[] Pages)[]
    {
        (20, [65001]),
        (29, [28591, 28592, 28593, 28594, 28595, 28596, 28597, 28598, 28599]),
        (39, [874, 28605, 437, 850, 852, 857, 858, 862, 864, 865, 866, 869, 874]),
        (55, [720, 737, 775, 860, 863, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
        (69, [10000, 10004, 10005, 10006, 10021]),
        (75, [10081, 10017]),
        (118, [950]),
        (123, [950]),
        (125, [54936, 936]),
        (134, [51932]),
        (136, [932]),
        (138, [932]),
        (140, [51949, 949, 949]),
        (163, [10079]),
        (167, [50220, 50225]),
        (205, [54936]),
        (242, [28603]),
        (245, [10082, 10007, 10010]),
    }
        .SelectMany(run => run.Pages.Select((page, i) => KeyValuePair.Create(run.First + i, page)))
        .ToDictionary();

    /// <summary>Null for none, ASCII and "any", under which SAS stores whatever bytes it is given.</summary>
    public static string? NameOf(int code) =>
        code is 0 or 28 or 204 ? null
        : Pages.TryGetValue(code, out int page) ? $"{page}"
        : $"SAS number {code}";
}
