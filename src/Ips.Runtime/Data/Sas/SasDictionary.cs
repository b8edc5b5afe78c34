namespace Ips.Runtime.Data;

/// <summary>The subheaders that describe a SAS data set's rows and columns.</summary>
internal sealed class SasDictionary(SasHeader header)
{
    private const int RowSize = unchecked((int)0xF7F7F7F7),
        ColumnSize = unchecked((int)0xF6F6F6F6),
        Counts = -1024,
        ColumnFormat = -1026,
        ColumnAttributes = -4,
        ColumnText = -3,
        ColumnNames = -1;

    private readonly int word = header.Word;
    private readonly List<BinaryView> texts = [];
    private readonly List<BinaryView> names = [];
    private readonly List<BinaryView> attributes = [];
    private readonly List<BinaryView> formats = [];
    private BinaryView sizes;
    private int columns = -1;

    public bool HasSizes => sizes.Length > 0;

    public int RowLength => sizes.Size(5 * word, word);

    /// <summary>The rows that were written, with those deleted since.</summary>
    public int RowCount => sizes.Size(6 * word, word);

    public int DeletedCount => sizes.Size(7 * word, word);

    /// <summary>Stat/Transfer claims a release without maintenance, and leaves out a size that SAS fills in.</summary>
    public bool IsFromConverter =>
        header.Release.EndsWith("0000M0", StringComparison.Ordinal) && sizes.Unsigned(11 * word, word) == 0;

    /// <summary>The name of the method of compression. Some writers leave out the reference to its usual place.</summary>
    public string Compression =>
        FileText.Keyword(
            Text(sizes.From(sizes.Length - 118)) is { Length: > 0 } name ? name
            : texts.Count > 0 ? texts[0].Bytes(12, 8)
            : []
        );

    private bool IsComplete => names.Count == columns && attributes.Count == columns && formats.Count == columns;

    /// <summary>
    /// Whether it is a row that compression would not have shortened. A row can start with the bytes of a signature,
    /// so those count only where the dictionary can go on.
    /// </summary>
    public bool IsRow(SasSubheader subheader, SasPage page) =>
        subheader.MayBeRow
        && HasSizes
        && subheader.Content.Length == RowLength
        && ((IsComplete && !page.IsAmendment) || !IsKnown(Signature(subheader.Content)));

    public void Add(BinaryView subheader)
    {
        switch (Signature(subheader))
        {
            case RowSize:
                sizes = subheader;
                break;
            case ColumnSize:
                columns = subheader.Size(word, word);
                break;
            case ColumnText:
                texts.Add(subheader.From(word));
                break;
            case ColumnNames:
                AddEntries(names, subheader, 8);
                break;
            case ColumnAttributes:
                AddEntries(attributes, subheader, word + 8);
                break;
            case ColumnFormat:
                formats.Add(subheader);
                break;
            case int signature when !IsKnown(signature):
                throw new InvalidDataException("A part of its dictionary is of an unknown kind.");
        }
    }

    /// <summary>Each column, and the name of its display format.</summary>
    public (Field Field, string Format)[] Columns(FileText text) =>
        IsComplete
            ? [.. Enumerable.Range(0, columns).Select(j => Column(j, text))]
            : throw new InvalidDataException("Its dictionary does not describe every column.");

    private static bool IsKnown(int signature) =>
        signature is RowSize or ColumnSize or Counts or ColumnFormat or (>= -8 and < 0);

    /// <summary>In a big-endian word of 8 bytes, a negative signature is the second half.</summary>
    private int Signature(BinaryView subheader) =>
        subheader.Length < word ? 0
        : word == 8 && subheader.BigEndian && subheader.Signed(0) is -1 or 0 ? subheader.Signed(4)
        : subheader.Signed(0);

    private void AddEntries(List<BinaryView> entries, BinaryView subheader, int size)
    {
        int count = (subheader.Length - (2 * word) - 12) / size;
        TableLimits.RequireShape(0, entries.Count + count);
        for (int i = 0; i < count; i++)
        {
            entries.Add(subheader.Slice(word + 8 + (i * size), size));
        }
    }

    /// <summary>A reference holds the number of a block of text, a position in it and a length.</summary>
    private ReadOnlySpan<byte> Text(BinaryView reference) =>
        reference.Size(4, 2) == 0 ? []
        : reference.Size(0, 2) < texts.Count
            ? texts[reference.Size(0, 2)].Bytes(reference.Size(2, 2), reference.Size(4, 2))
        : throw new InvalidDataException("A name or label lies outside its table.");

    private (Field, string) Column(int index, FileText text)
    {
        BinaryView place = attributes[index];
        BinaryView display = formats[index].From(22 + (3 * word));
        int width = place.Size(word, 4);
        string format = SasFormats.NameOf(Text(display));
        var field = new Field(text.Label(Text(names[index])), place.Size(0, word), width)
        {
            Title = text.Label(Text(display.From(6))),
        };
        return place.Span[word + 6] switch
        {
            1 when width is >= 2 and <= 8 => (field with { Number = Number, Time = SasFormats.TimeOf(format) }, format),
            2 when width > 0 => (field, format),
            _ => throw new InvalidDataException("A column has an unknown type or width."),
        };
    }

    /// <summary>
    /// A short number is a double without its last digits. A NaN's third byte tells . from ._ and .A to .Z.
    /// </summary>
    private double Number(ReadOnlySpan<byte> cell, out bool isCoded)
    {
        long bits = BinaryView.Bits(cell, header.BigEndian) << (64 - (8 * cell.Length));
        double value = BitConverter.Int64BitsToDouble(bits);
        isCoded = double.IsNaN(value) && ((~bits >> 40) & 0xFF) is 0 or (>= 2 and <= 27) or (>= 'A' and <= 'Z') or '_';
        return double.IsNaN(value) ? double.NaN : value;
    }
}
