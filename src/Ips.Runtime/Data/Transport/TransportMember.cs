using System.Globalization;
using Ips.Lang.Diagnostics;
using static Ips.Runtime.Data.TransportReader;

namespace Ips.Runtime.Data;

/// <summary>One data set of a SAS transport file.</summary>
/// <param name="view">From its first header to its last row.</param>
/// <param name="isLong">Whether it is of version 8, which allows long names and labels.</param>
/// <param name="text">The file's encoding.</param>
internal sealed class TransportMember(BinaryView view, bool isLong, FileText text)
{
    /// <summary>Where a header's numbers start.</summary>
    private const int Numbers = 48;

    public string Name => text.Label(view.Bytes((2 * Record) + 8, isLong ? 32 : 8));

    private int RowsHeader => Header(isLong ? "OBSV8" : "OBS");

    /// <summary>Each column, and the name of its display format.</summary>
    public (Field Field, string Format)[] Columns()
    {
        int start = Header(isLong ? "NAMSTV8" : "NAMESTR");
        long count = Digits(start + Numbers, 10);
        long size = Digits(74, 4);
        if (count == 0)
        {
            throw new IpsException("It is a SAS transport file with no columns. Check the step that wrote it.");
        }

        if (count is < 0 or > TableLimits.Columns || size is not (136 or 140))
        {
            throw new InvalidDataException("Its header does not say how many columns it has.");
        }

        BinaryView entries = view.Slice(0, RowsHeader).Slice(start + Record, count * size);
        (Field Field, string Format)[] columns =
        [
            .. Enumerable.Range(0, (int)count).Select(j => Column(entries.Slice(j * size, size))),
        ];
        Place(columns);
        Lengthen(columns, "LABELV8", parts: 2);
        Lengthen(columns, "LABELV9", parts: 4);
        return Array.ConvertAll(columns, column =>
            column.Field.Number is null
                ? column
                : (column.Field with { Time = SasFormats.TimeOf(column.Format) }, column.Format)
        );
    }

    /// <summary>
    /// Blanks fill the last record, and may be as long as several rows. Only version 8 can state a count.
    /// </summary>
    public (BinaryView Rows, int Count) Rows(int rowLength)
    {
        BinaryView rows = view.From(RowsHeader + Record);
        int used = Math.Max(rows.Span.LastIndexOfAnyExcept((byte)' ') + 1, rows.Length - Record + 1);
        long fewest = ((long)used + rowLength - 1) / rowLength;
        int most = rows.Length / rowLength;
        BinaryView rest = rows.From(most * rowLength);
        if (rest.Length >= Record || !FileText.Unpadded(rest.Span).IsEmpty)
        {
            throw new InvalidDataException("It ends in the middle of a row.");
        }

        long stated = isLong ? Digits(RowsHeader + Numbers, 15) : 0;
        int found = (int)Math.Min(fewest, most);
        return stated <= 0 ? (rows, found)
            : stated >= found && stated <= most ? (rows, (int)stated)
            : throw new InvalidDataException(
                $"It should have {Wording.Count(stated, "row")}, and has {Wording.Count(found)}."
            );
    }

    /// <summary>
    /// IBM's floating point: a sign, 7 bits of a power of 16, and a fraction. A gap is a letter and zeros.
    /// </summary>
    private static double Number(ReadOnlySpan<byte> cell, out bool isCoded)
    {
        long fraction = BinaryView.Bits(cell[1..], bigEndian: true) << (64 - (8 * cell.Length));
        isCoded = fraction == 0 && cell[0] is (>= (byte)'A' and <= (byte)'Z') or (byte)'_';
        if (fraction == 0)
        {
            return isCoded || cell[0] == '.' ? double.NaN : 0;
        }

        double size = Math.ScaleB(fraction, (4 * ((cell[0] & 0x7F) - 64)) - 56);
        return cell[0] < 0x80 ? size : -size;
    }

    /// <summary>
    /// Cells are in the order of the columns. SAS's own writer of version 8 states other positions, which are wrong.
    /// </summary>
    private static void Place((Field Field, string Format)[] columns)
    {
        if (columns.Sum(column => (long)column.Field.Width) > int.MaxValue)
        {
            throw new InvalidDataException("Its rows are longer than the file.");
        }

        for (int j = 0, offset = 0; j < columns.Length; offset += columns[j++].Field.Width)
        {
            columns[j].Field = columns[j].Field with { Offset = offset };
        }
    }

    private int Header(string kind) =>
        FindHeader(view, kind) is >= 0 and int start
            ? start
            : throw new InvalidDataException($"Its {kind} header is missing.");

    /// <summary>A number in decimal digits, or −1.</summary>
    private long Digits(int start, int length) =>
        long.TryParse(view.Bytes(start, length), NumberStyles.Integer, CultureInfo.InvariantCulture, out long number)
            ? number
            : -1;

    private (Field, string) Column(BinaryView entry)
    {
        ReadOnlySpan<byte> longName = isLong ? FileText.Unpadded(entry.Bytes(88, 32)) : [];
        var field = new Field(text.Label(longName.IsEmpty ? entry.Bytes(8, 8) : longName), 0, entry.Size(4, 2))
        {
            Title = text.Label(entry.Bytes(16, 40)),
        };
        string format = SasFormats.NameOf(entry.Bytes(56, 8));
        return entry.Size(0, 2) switch
        {
            1 when field.Width is >= 2 and <= 8 => (field with { Number = Number }, format),
            2 when field.Width > 0 => (field, format),
            _ => throw new InvalidDataException("A column has an unknown type or width."),
        };
    }

    /// <summary>
    /// An entry has a column's number, the lengths of its parts, and those: name, label, format and informat.
    /// </summary>
    private void Lengthen((Field Field, string Format)[] columns, string kind, int parts)
    {
        BinaryView headers = view.Slice(0, RowsHeader);
        int start = FindHeader(headers, kind);
        var entries = new BinaryCursor(start < 0 ? default : headers.From(start + Record));
        while (entries.Rest.Span.ContainsAnyExcept((byte)' ', (byte)0))
        {
            int j = entries.Size(2) - 1;
            int[] lengths = [.. Enumerable.Range(0, parts).Select(_ => entries.Size(2))];
            BinaryView[] texts = Array.ConvertAll(lengths, length => entries.Take(length));
            if (j < 0 || j >= columns.Length)
            {
                throw new InvalidDataException("A long label belongs to no column.");
            }

            if (texts[1].Length > 0)
            {
                columns[j].Field = columns[j].Field with { Title = text.Label(texts[1].Span) };
            }

            if (texts is [_, _, { Length: > 0 } format, _])
            {
                columns[j].Format = SasFormats.NameOf(format.Span);
            }
        }
    }
}
