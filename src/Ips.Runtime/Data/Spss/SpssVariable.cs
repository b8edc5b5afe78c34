namespace Ips.Runtime.Data;

/// <summary>
/// A variable as the dictionary's records build it up. Its texts stay bytes, since the encoding comes last.
/// </summary>
internal sealed class SpssVariable
{
    /// <summary>The most bytes in a text. A longer one is stored as several variables, its segments.</summary>
    public const int Segment = 255;

    private static readonly TimeScale Dates = new(TimeKind.Date, new DateOnly(1582, 10, 14), 1);

    private readonly BinaryView title;
    private readonly int format;
    private readonly (double Low, double High) missingRange = (double.NaN, double.NaN);

    /// <summary>Reads a record of type 2.</summary>
    public SpssVariable(BinaryCursor file, int slot)
    {
        (Slot, Width) = (slot, file.Signed());
        (int hasTitle, int missing) = (file.Signed(), file.Signed());
        format = (file.Signed() >> 16) & 0xFF;
        file.Take(4);
        Name = file.Take(8);
        ShortName = KeyOf(Name.Span);
        if (
            Width is < -1 or > Segment
            || hasTitle is not (0 or 1)
            || missing is < -3 or -1 or > 3
            || (missing < 0 && Width > 0)
        )
        {
            throw new InvalidDataException("A variable's description makes no sense.");
        }

        title = file.Take(hasTitle == 1 ? file.Size(4) : 0);
        file.Take(-title.Length & 3);
        if (missing < 0)
        {
            missingRange = (file.Take(8).Double(0), file.Take(8).Double(0));
        }

        for (int left = missing < 0 ? -missing - 2 : missing; left > 0; left--)
        {
            Missing.Add(file.Take(8));
        }
    }

    /// <summary>Its place in a row, which is made of slots of 8 bytes.</summary>
    public int Slot { get; }

    /// <summary>The bytes of a text, 0 for a number, and −1 for a slot that goes on with the text before it.</summary>
    public int Width { get; set; }

    public int Slots => Math.Max(1, (Width + 7) / 8);

    /// <summary>The name of 8 bytes, by which other records refer to it.</summary>
    public string ShortName { get; }

    public BinaryView Name { get; set; }

    public List<BinaryView> Missing { get; } = [];

    public List<List<(BinaryView Value, BinaryView Label)>> LabelSets { get; } = [];

    private TimeScale? Time =>
        format switch
        {
            // DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE and SDATE
            20 or 23 or 24 or 28 or 29 or 30 or 38 or 39 => Dates,

            // DATETIME and YMDHMS
            22 or 41 => Dates with { Kind = TimeKind.Moment },

            // TIME, DTIME and MTIME
            21 or 25 or 40 => Dates with { Kind = TimeKind.Clock },
            _ => null,
        };

    /// <summary>A name's bytes, with ASCII in capitals, since records do not agree on letter case.</summary>
    public static string KeyOf(ReadOnlySpan<byte> name) =>
        string.Concat(FileText.Keyword(name).Select(c => char.IsAsciiLetterLower(c) ? char.ToUpperInvariant(c) : c));

    public Field ToField(FileText text, double systemMissing)
    {
        var field = new Field(text.Label(Name.Span), 8 * Slot, Width == 0 ? 8 : Width)
        {
            Title = text.Label(title.Span),
        };
        if (Width > 0)
        {
            return field with { MissingTexts = [.. Missing.Select(value => text.Label(value.Span))] };
        }

        double[] codes = [.. Missing.Select(value => value.Double(0))];
        bool IsDeclared(double value) =>
            (value >= missingRange.Low && value <= missingRange.High) || (codes.Length > 0 && codes.Contains(value));
        bool bigEndian = Name.BigEndian;
        double Number(ReadOnlySpan<byte> cell, out bool isCoded)
        {
            double value = BitConverter.Int64BitsToDouble(BinaryView.Bits(cell, bigEndian));

            // The ends of the range of doubles are SPSS's SYSMIS, LOWEST and HIGHEST.
            bool isGap = value == systemMissing || !(Math.Abs(value) < 1.797e308 || double.IsInfinity(value));
            isCoded = !isGap && IsDeclared(value);
            return isGap || isCoded ? double.NaN : value;
        }

        // A missing code is never a level, so its label cannot clash with another's. An empty label names nothing.
        Dictionary<double, string> labels = [];
        foreach ((BinaryView value, BinaryView label) in LabelSets.SelectMany(set => set))
        {
            if (
                Number(value.Span, out _) is var code and not double.NaN
                && text.Label(label.Span) is { Length: > 0 } name
            )
            {
                labels[code] = name;
            }
        }

        return field with
        {
            Number = Number,
            Time = Time,
            Labels = labels.Count > 0 ? labels : null,
        };
    }
}
