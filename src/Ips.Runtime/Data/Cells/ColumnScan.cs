using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data.Cells;

namespace Ips.Runtime.Data;

/// <summary>Takes a column's cells as numbers for as long as that can be right, and then decides its type.</summary>
internal sealed class ColumnScan
{
    private const int FewLabels = 3;

    private readonly string name;
    private readonly ReadOptions options;
    private readonly byte[][] listedMissing;
    private readonly double[] values;
    private readonly Spelling[] spellings;

    /// <summary>Where this scan's rows start in the arrays, which the parts of a column share.</summary>
    private readonly int firstRow;
    private readonly int[] counts = new int[7];

    /// <summary>The first cell of each spelling, for messages.</summary>
    private readonly (int Row, string Text)[] examples = new (int, string)[7];
    private readonly HashSet<string> labels = [];
    private int rows,
        logicals,
        percents,
        bracketed;
    private char currency;
    private bool hasCodes;

    public ColumnScan(string name, ReadOptions options, int capacity)
    {
        (this.name, this.options) = (name, options);
        listedMissing = [.. (options.Missing ?? []).Select(Encoding.UTF8.GetBytes)];
        values = GC.AllocateUninitializedArray<double>(capacity);
        spellings = new Spelling[capacity];
    }

    private ColumnScan(ColumnScan whole, int firstRow)
    {
        (name, options, listedMissing) = (whole.name, whole.options, whole.listedMissing);
        (values, spellings, this.firstRow) = (whole.values, whole.spellings, firstRow);
    }

    private int Numbers => counts.Sum() - Count(Spelling.Text);

    /// <summary>Whether a quoted cell could still change how the column is read.</summary>
    public bool MayBecomeCodes => !hasCodes && Count(Spelling.Text) == 0;

    /// <summary>Turns scans into columns.</summary>
    /// <param name="scans">The file's columns.</param>
    /// <param name="delimiter">The file's delimiter, if it has one.</param>
    /// <param name="request">Takes the warnings.</param>
    /// <param name="readText">Gives the cells of the columns that are text or codes.</param>
    public static (string Name, Column Column)[] Finish(
        ColumnScan[] scans,
        char? delimiter,
        ReadRequest request,
        Func<int[], string?[][]> readText
    )
    {
        DecimalMarks[] marks = Array.ConvertAll(scans, scan => scan.Marks(DecimalMarks.Usual(delimiter)));
        DecimalMarks all = marks.Aggregate(default(DecimalMarks), (sum, next) => sum + next);
        (NumberColumn? Numbers, string? Problem)[] typed =
        [
            .. scans.Select((scan, j) => scan.Type(marks[j], all - marks[j], delimiter)),
        ];
        int[] again = [.. Enumerable.Range(0, scans.Length).Where(j => typed[j].Numbers is null || scans[j].hasCodes)];
        Dictionary<int, string?[]> texts = again.Length == 0 ? [] : again.Zip(readText(again)).ToDictionary();
        Column Build(int j) =>
            typed[j] switch
            {
                (null, var problem) => new TextColumn(texts[j]) { Problem = problem, IsMixed = problem is not null },
                ({ } numbers, _) => texts.TryGetValue(j, out string?[]? cells)
                    ? CodeSpelling.Keep(numbers, cells)
                    : numbers,
            };
        (string Name, Column Column)[] columns = [.. scans.Select((scan, j) => (scan.Name, Build(j)))];
        GapWords.WarnOfLabels(columns, request);
        return columns;
    }

    /// <summary>A cell of a column that is text.</summary>
    public static string? AsText(string cell, ReadOptions options) =>
        cell.AsSpan().Trim() is "" || (options.Missing is null && GapWords.Has(cell.AsSpan().Trim()))
            ? null
            : CellText.Unescape(cell);

    private string Name => name;

    private bool IsNumeric => Count(Spelling.Text) == 0 && logicals == 0 && !options.Text.Contains(name);

    /// <summary>
    /// An empty scan that fills this column from the given row on. Parts may be filled on different threads.
    /// </summary>
    public ColumnScan Part(int first) => new(this, first);

    /// <summary>
    /// Adds the next part, as if its cells had been added one by one. False if they would then have been read
    /// otherwise.
    /// </summary>
    public bool TryAppend(ColumnScan part)
    {
        if (currency != 0 && part.currency != 0 && currency != part.currency)
        {
            return false;
        }

        // Empty lines leave a gap between the parts.
        if (part.firstRow != rows)
        {
            Array.Copy(values, part.firstRow, values, rows, part.rows);
            Array.Copy(spellings, part.firstRow, spellings, rows, part.rows);
        }

        for (int kind = 0; kind < counts.Length; kind++)
        {
            if (counts[kind] == 0 && part.counts[kind] > 0)
            {
                examples[kind] = (rows + part.examples[kind].Row, part.examples[kind].Text);
            }

            counts[kind] += part.counts[kind];
        }

        if (labels.Count <= FewLabels)
        {
            labels.UnionWith(part.labels);
        }

        rows += part.rows;
        logicals += part.logicals;
        percents += part.percents;
        bracketed += part.bracketed;
        currency = currency == 0 ? part.currency : currency;
        hasCodes |= part.hasCodes;
        return true;
    }

    public void Add(double number)
    {
        values[firstRow + rows] = number;
        if (counts[(int)Spelling.Whole]++ == 0)
        {
            examples[(int)Spelling.Whole] = (rows, Wording.Number(number));
        }

        rows++;
    }

    public void Add(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > 0 && (cell[0] is <= (byte)' ' or > 127 || cell[^1] is <= (byte)' ' or > 127))
        {
            cell = CellText.Trim(cell);
        }

        int row = firstRow + rows++;
        hasCodes |= CodeSpelling.IsZeroLed(cell);
        Spelling spelling = NumberSyntax.Read(cell, out values[row]);
        if (listedMissing.Length > 0 && IsListed(cell))
        {
            (values[row], spellings[row]) = (double.NaN, Spelling.Text);
            return;
        }

        bool isCounted = spelling != Spelling.Text || AddOther(cell, row, ref spelling);
        spellings[row] = spelling;
        if (isCounted && counts[(int)spelling]++ == 0)
        {
            examples[(int)spelling] = (row - firstRow, Encoding.UTF8.GetString(cell));
        }
    }

    /// <summary>
    /// Takes note of a cell that the file marks as text. If it is a number, its spelling may be part of it.
    /// </summary>
    public void NoteQuoted(ReadOnlySpan<byte> cell)
    {
        cell = CellText.Trim(cell);
        hasCodes |= !CellText.IsMissing(cell) && CodeSpelling.IsUnusual(cell);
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

        // No number starts with a letter, but for Inf.
        if (labels.Count > FewLabels && char.IsAsciiLetter((char)cell[0]) && cell[0] is not ((byte)'I' or (byte)'i'))
        {
            return true;
        }

        string text = Encoding.UTF8.GetString(cell);
        if (Amount.Of(text) is { } amount && (currency == 0 || amount.Currency == 0 || currency == amount.Currency))
        {
            spelling = NumberSyntax.Read(Encoding.UTF8.GetBytes(amount.Digits), out values[row]);
            if (spelling != Spelling.Text)
            {
                currency = amount.Currency == 0 ? currency : amount.Currency;
                bracketed += amount.IsBracketed ? 1 : 0;
            }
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

    /// <summary>Clear cells matter only for the unusual mark, so a plain file is not searched for them.</summary>
    private DecimalMarks Marks(char usual) =>
        IsNumeric ? new(CountMark(Spelling.Point, usual != '.'), CountMark(Spelling.Comma, usual != ',')) : default;

    /// <summary>Two clear cells settle all that they can, so the count of them stops there.</summary>
    private MarkCount CountMark(Spelling spelling, bool findClear)
    {
        int clear = 0;
        for (int row = 0; findClear && row < rows && clear < 2 && Count(spelling) > 0; row++)
        {
            // A pair of small whole numbers, such as 0,1 or 10,12, reads as a small number with few decimals.
            double value = values[row];
            bool mayBePair = value is >= 0 and < 100 && Math.Round(value, value < 1 ? 1 : 2) == value && currency == 0;
            clear += spellings[row] == spelling && !mayBePair ? 1 : 0;
        }

        return new MarkCount(Count(spelling), clear);
    }

    /// <summary>The mark by which to read cells such as 1.234, or null if the file does not settle it.</summary>
    private char? ChooseMark(DecimalMarks own, DecimalMarks others, char? delimiter)
    {
        char usual = DecimalMarks.Usual(delimiter);
        int Multiplied(char mark) => Count(mark == '.' ? Spelling.CommaOrThousands : Spelling.PointOrThousands);

        // The column has one mark at most, since two are an error.
        char? ownMark =
            own.Points.Cells > 0 ? '.'
            : own.Commas.Cells > 0 ? ','
            : null;
        if (ownMark is { } mark && own[mark].Cells > 1 && (mark == usual || own[mark].Cells >= Multiplied(mark)))
        {
            return mark;
        }

        if (others.Shown(usual) is { } shown && (ownMark ?? shown) == shown)
        {
            // Other columns may hold codes or lists, so they do not multiply this one against the delimiter's custom.
            bool isRisky = shown != usual && delimiter is ',' or ';' && Multiplied(shown) > 0;
            return isRisky ? null : shown;
        }

        bool mayBeComma = usual == ',' || (own + others).Commas.Cells > 0 || Count(Spelling.CommaOrThousands) > 0;
        return mayBeComma ? null : '.';
    }

    /// <summary>Null if its texts are plainly labels, and not slips among numbers.</summary>
    private string? ProblemOfText(string column, string asText)
    {
        (int texts, int numbers) = (Count(Spelling.Text), Numbers + logicals);
        if (2 * percents > texts)
        {
            return $"{column} holds percentages such as {Example(Spelling.Text)}, which could be meant as shares or "
                + $"as points. Save them as plain numbers, or read them as labels with {asText}.";
        }

        if (numbers == 0 || (numbers < texts && labels.Count > FewLabels))
        {
            return null;
        }

        string first = examples[(int)Spelling.Text].Text;
        return NumberSyntax.HasMinusLast(first)
            ? $"{column} holds numbers, and cells with a minus sign last, such as {Example(Spelling.Text)}. "
                + $"Save negative numbers with the sign first, or read the cells as labels with {asText}."
            : $"{column} holds {(Numbers > 0 ? "numbers" : "true and false")}, but also "
                + $"{Wording.Count(texts, "cell")} of text: the first is {Example(Spelling.Text)}. Correct the file. "
                + $"If that stands for no value, add missing=[\"{Wording.Shorten(first)}\"] to the data statement, "
                + $"or {asText} if they are all labels.";
    }

    /// <summary>A column of numbers, or else null and what is wrong with using it as text, if anything is.</summary>
    private (NumberColumn? Numbers, string? Problem) Type(DecimalMarks own, DecimalMarks others, char? delimiter)
    {
        char? givenMark = options.DecimalMark;
        string column = $"Column {Wording.Quote(name)}",
            asText = $"text=[\"{name}\"]";

        if (
            options.Text.Contains(name)
            || (Count(Spelling.Long) > 0 && Count(Spelling.Long) + Count(Spelling.Whole) == Numbers)
        )
        {
            return (null, null);
        }

        // Brackets are a minus only among amounts. A column of (1), (2) and (3) holds labels.
        if (bracketed > 0 && bracketed == Numbers && currency == 0)
        {
            return (null, null);
        }

        if (Count(Spelling.Text) > 0)
        {
            return (null, ProblemOfText(column, asText));
        }

        if (logicals > 0 && Numbers > 0 && values.Take(rows).Any(value => value is not (0 or 1 or double.NaN)))
        {
            return (
                null,
                $"{column} mixes true and false with numbers other than 0 and 1. "
                    + $"Correct the file, or read it as labels with {asText}."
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

        if (givenMark is null && commas > 0 && own.Commas.Clear == 0 && delimiter != ';' && others.Shown('.') == '.')
        {
            return (
                null,
                $"{column} has {Example(Spelling.Comma)}, which may be a list, since the other columns have a decimal "
                    + $"point. Correct the file, or read it as labels with {asText}."
            );
        }

        char? mark = givenMark ?? ChooseMark(own, others, delimiter);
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
