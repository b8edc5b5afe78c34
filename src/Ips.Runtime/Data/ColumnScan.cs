using System.Runtime.CompilerServices;
using System.Text;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Takes a column's cells as numbers for as long as that can be right, and then decides its type.</summary>
internal sealed class ColumnScan(string name, ReadOptions options, int capacity)
{
    private const int FewLabels = 3;

    private readonly byte[][] listedMissing = [.. (options.Missing ?? []).Select(Encoding.UTF8.GetBytes)];
    private readonly double[] values = GC.AllocateUninitializedArray<double>(capacity);
    private readonly Spelling[] spellings = new Spelling[capacity];
    private readonly int[] counts = new int[7];

    /// <summary>The first cell of each spelling, for messages.</summary>
    private readonly (int Row, string Text)[] examples = new (int, string)[7];
    private readonly HashSet<string> labels = [];
    private int rows,
        logicals,
        percents;
    private char currency;

    private int Numbers => counts.Sum() - Count(Spelling.Text);

    /// <summary>Turns scans into columns. <paramref name="readText"/> gives the cells of those that are not numbers.</summary>
    public static (string Name, Column Column)[] Finish(
        ColumnScan[] scans,
        ReadOptions options,
        bool commaIsLikely,
        Func<int[], string?[][]> readText
    )
    {
        bool points = scans.Any(scan => scan.IsNumeric && scan.Count(Spelling.Point) > 0);
        bool commas = scans.Any(scan => scan.IsNumeric && scan.Count(Spelling.Comma) > 0);
        char? fileMark =
            points == commas ? null
            : points ? '.'
            : ',';
        (Column? Numbers, string? Problem)[] typed = Array.ConvertAll(scans, scan =>
            scan.Type(options.DecimalMark, fileMark, commaIsLikely || commas)
        );
        int[] textual = [.. Enumerable.Range(0, scans.Length).Where(j => typed[j].Numbers is null)];
        string?[][] texts = textual.Length == 0 ? [] : readText(textual);
        foreach ((int place, int j) in textual.Index())
        {
            typed[j].Numbers = new TextColumn(texts[place])
            {
                Problem = typed[j].Problem,
                IsMixed = typed[j].Problem is not null,
            };
        }

        return [.. scans.Select((scan, j) => (scan.Name, typed[j].Numbers!))];
    }

    /// <summary>A cell of a column that is text.</summary>
    public static string? AsText(string cell, ReadOptions options) =>
        cell.AsSpan().Trim() is "" || (options.Missing is null && cell.AsSpan().Trim() is "NA" or "NaN" or ".")
            ? null
            : CellText.Unescape(cell);

    private string Name => name;

    private bool IsNumeric => Count(Spelling.Text) == 0 && logicals == 0 && !options.Text.Contains(name);

    public void Add(double number)
    {
        values[rows] = number;
        if (counts[(int)Spelling.Whole]++ == 0)
        {
            examples[(int)Spelling.Whole] = (rows, Wording.Number(number));
        }

        rows++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > 0 && (cell[0] is <= (byte)' ' or > 127 || cell[^1] is <= (byte)' ' or > 127))
        {
            cell = CellText.Trim(cell);
        }

        int row = rows++;
        Spelling spelling = NumberSyntax.Read(cell, out values[row]);
        if (listedMissing.Length > 0 && IsListed(cell))
        {
            values[row] = double.NaN;
        }
        else if (
            (spelling != Spelling.Text || AddOther(cell, row, ref spelling))
            && counts[(int)(spellings[row] = spelling)]++ == 0
        )
        {
            examples[(int)spelling] = (row, Encoding.UTF8.GetString(cell));
        }
    }

    private bool IsListed(ReadOnlySpan<byte> cell)
    {
        foreach (byte[] listed in listedMissing)
        {
            if (cell.SequenceEqual(listed))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the cell counts under its spelling. Missing and logical cells do not.</summary>
    private bool AddOther(ReadOnlySpan<byte> cell, int row, ref Spelling spelling)
    {
        values[row] = double.NaN;
        if (cell.IsEmpty || CellText.IsMissing(cell))
        {
            return false;
        }

        if (CellText.AsLogical(cell) is { } truth)
        {
            (values[row], logicals) = (truth ? 1 : 0, logicals + 1);
            return false;
        }

        if (labels.Count > FewLabels && char.IsAsciiLetter((char)cell[0]))
        {
            return true;
        }

        string text = Encoding.UTF8.GetString(cell);
        if (CellText.WithoutCurrency(text) is var (digits, sign) && (currency == 0 || currency == sign))
        {
            spelling = NumberSyntax.Read(Encoding.UTF8.GetBytes(digits), out values[row]);
            currency = spelling == Spelling.Text ? currency : sign;
        }

        percents += text.EndsWith('%') && NumberSyntax.Read(text[..^1].TrimEnd()) != Spelling.Text ? 1 : 0;
        if (spelling == Spelling.Text && labels.Count <= FewLabels)
        {
            labels.Add(text);
        }

        return true;
    }

    private int Count(Spelling spelling) => counts[(int)spelling];

    private string Example(Spelling spelling) =>
        $"{Wording.Quote(examples[(int)spelling].Text)} in row {Wording.Count(examples[(int)spelling].Row + 1)}";

    /// <summary>A column of numbers, or else null and what is wrong with using it as text, if anything is.</summary>
    private (Column? Numbers, string? Problem) Type(char? givenMark, char? fileMark, bool commaIsLikely)
    {
        string column = $"Column {Wording.Quote(name)}",
            asText = $"text=[\"{name}\"]";
        int texts = Count(Spelling.Text),
            numbers = Numbers + logicals;
        if (
            options.Text.Contains(name)
            || (Count(Spelling.Long) > 0 && Count(Spelling.Long) + Count(Spelling.Whole) == Numbers)
        )
        {
            return (null, null);
        }

        if (texts > 0)
        {
            bool stray = numbers > 0 && (numbers >= texts || labels.Count <= FewLabels);
            return (
                null,
                2 * percents > texts
                    ? $"{column} holds percentages such as {Example(Spelling.Text)}, which could be meant as shares or as points. "
                        + $"Save them as plain numbers, or read them as labels with {asText}."
                : stray
                    ? $"{column} holds {(Numbers > 0 ? "numbers" : "true and false")}, but also {Wording.Count(texts, "cell")} of text: the first is "
                        + $"{Example(Spelling.Text)}. Correct the file, "
                        + $"or add missing=[\"{Wording.Shorten(examples[0].Text)}\"] to the data statement, or {asText} if they are all labels."
                : null
            );
        }

        if (logicals > 0 && Numbers > 0 && values.Take(rows).Any(value => value is not (0 or 1 or double.NaN)))
        {
            return (
                null,
                $"{column} mixes true and false with numbers other than 0 and 1. Correct the file, or read it as labels with {asText}."
            );
        }

        (int points, int commas) = (Count(Spelling.Point), Count(Spelling.Comma));
        if ((points > 0 && commas > 0) || (givenMark == ',' && points > 0) || (givenMark == '.' && commas > 0))
        {
            string clash =
                points > 0 && commas > 0
                    ? $"{Example(Spelling.Point)} and {Example(Spelling.Comma)}"
                    : $"{Example(points > 0 ? Spelling.Point : Spelling.Comma)}, against decimal=\"{givenMark}\"";
            return (null, $"{column} does not keep to one decimal mark: it has {clash}. Correct the file.");
        }

        // One cell of evidence could be a typing mistake, so it decides only when the rest of the file agrees.
        char? mark = givenMark
            ?? (
                points > 1 ? '.'
                : commas > 1 ? ','
                : fileMark
            )
            ?? (commaIsLikely || Count(Spelling.CommaOrThousands) > 0 ? null : '.');
        Spelling doubtful =
            Count(Spelling.CommaOrThousands) > 0 ? Spelling.CommaOrThousands : Spelling.PointOrThousands;
        if (mark is null && Count(doubtful) > 0)
        {
            return (
                null,
                $"{column} has {Example(doubtful)}, where the mark could be a decimal mark or a thousands separator. "
                    + "Add decimal=\",\" or decimal=\".\" to the data statement."
            );
        }

        Spelling thousands = mark == '.' ? Spelling.CommaOrThousands : Spelling.PointOrThousands;
        for (int row = 0; row < rows && Count(thousands) > 0; row++)
        {
            values[row] = spellings[row] == thousands ? Math.Round(values[row] * 1000) : values[row];
        }

        return (new NumberColumn(rows == values.Length ? values : values[..rows]) { IsLogical = logicals > 0 }, null);
    }
}
