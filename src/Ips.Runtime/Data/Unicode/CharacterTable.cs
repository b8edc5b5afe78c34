using System.Globalization;

namespace Ips.Runtime.Data;

/// <summary>Unicode's canonical compositions and combining classes, by code point.</summary>
internal sealed class CharacterTable
{
    // Korean syllables are not listed, since they compose by arithmetic.
    private const int FirstSyllable = 0xAC00;
    private const int FirstLead = 0x1100;
    private const int FirstVowel = 0x1161;
    private const int NoTail = 0x11A7;
    private const int Leads = 19;
    private const int Vowels = 21;
    private const int Tails = 28;

    private readonly Dictionary<int, int> classes = [];
    private readonly Dictionary<int, int[]> parts = [];
    private readonly Dictionary<(int, int), int> composites = [];
    private readonly HashSet<int> unsettled =
    [
        .. Enumerable.Range(FirstVowel, Vowels),
        .. Enumerable.Range(NoTail + 1, Tails - 1),
    ];

    private CharacterTable()
    {
        using var reader = new StreamReader(
            typeof(CharacterTable).Assembly.GetManifestResourceStream("normal-forms.txt")!
        );
        while (reader.ReadLine() is { } line)
        {
            Array.ForEach(line.StartsWith('#') ? [] : line.Split(' '), Add);
        }
    }

    public static CharacterTable Shared => field ??= new CharacterTable();

    /// <summary>Whether text that holds the character may be out of normal form.</summary>
    public bool IsUnsettled(int code) => unsettled.Contains(code);

    /// <summary>The order of a mark among those on one letter, or 0 for a letter.</summary>
    public int ClassOf(int code) => classes.GetValueOrDefault(code);

    public IEnumerable<int> Decomposed(int code) =>
        parts.TryGetValue(code, out int[]? found) ? found.SelectMany(Decomposed) : [code];

    public int? Composite(int first, int second) =>
        (first - FirstLead, second - FirstVowel, first - FirstSyllable, second - NoTail) switch
        {
            (>= 0 and < Leads and int lead, >= 0 and < Vowels and int vowel, _, _) => FirstSyllable
                + (((lead * Vowels) + vowel) * Tails),
            (_, _, >= 0 and < Leads * Vowels * Tails and int syllable, > 0 and < Tails and int tail)
                when syllable % Tails == 0 => first + tail,
            _ => composites.TryGetValue((first, second), out int composite) ? composite : null,
        };

    private void Add(string entry)
    {
        int[] numbers = Array.ConvertAll(entry.Split([':', '=', '>', '+']), digits =>
            int.Parse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture)
        );
        int code = numbers[0];
        if (entry.Contains(':'))
        {
            classes[code] = numbers[1];
            unsettled.Add(code);
        }
        else if (entry.Contains('='))
        {
            parts[code] = numbers[1..];
            composites[(numbers[1], numbers[2])] = code;
            unsettled.Add(numbers[2]);
        }
        else
        {
            parts[code] = numbers[1..];
            unsettled.Add(code);
        }
    }
}
