using System.Text;

namespace Ips.Runtime.Data;

/// <summary>
/// Unicode's composed form, NFC, in which é is one character however it was typed.
/// <see cref="string.Normalize()"/> would do nothing, since the program runs without the system's ICU library.
/// </summary>
internal static class NormalForm
{
    /// <summary>Text with no character from here on is in normal form.</summary>
    private const char FirstMark = '\u0300';

    public static string Of(string text) => IsSettled(text) ? text : Rewrite(text);

    /// <summary>The same array, unless some text changes.</summary>
    public static string?[] Of(string?[] texts)
    {
        if (Array.TrueForAll(texts, text => text is null || IsSettled(text)))
        {
            return texts;
        }

        Dictionary<string, string> known = [];
        return Array.ConvertAll(texts, text => text is null ? null
            : known.TryGetValue(text, out string? normal) ? normal
            : known[text] = Of(text));
    }

    private static bool IsSettled(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange(FirstMark, char.MaxValue))
        {
            return true;
        }

        foreach (Rune rune in text.EnumerateRunes())
        {
            if (CharacterTable.Shared.IsUnsettled(rune.Value))
            {
                return false;
            }
        }

        return true;
    }

    private static string Rewrite(string text)
    {
        CharacterTable table = CharacterTable.Shared;
        List<int> composed = [];
        int letter = -1;
        foreach (int code in InCanonicalOrder(text, table))
        {
            int rank = table.ClassOf(code);
            bool reachesLetter = letter >= 0 && (letter == composed.Count - 1 || table.ClassOf(composed[^1]) < rank);
            if (reachesLetter && table.Composite(composed[letter], code) is { } composite)
            {
                composed[letter] = composite;
                continue;
            }

            letter = rank == 0 ? composed.Count : letter;
            composed.Add(code);
        }

        return string.Concat(composed.Select(char.ConvertFromUtf32));
    }

    /// <summary>Each letter, and then its marks by their class.</summary>
    private static IEnumerable<int> InCanonicalOrder(string text, CharacterTable table)
    {
        List<(int Letter, int Rank, int Code)> codes = [];
        int letters = 0;
        foreach (int code in text.EnumerateRunes().SelectMany(rune => table.Decomposed(rune.Value)))
        {
            int rank = table.ClassOf(code);
            letters += rank == 0 ? 1 : 0;
            codes.Add((letters, rank, code));
        }

        return codes.OrderBy(one => (one.Letter, one.Rank)).Select(one => one.Code);
    }
}
