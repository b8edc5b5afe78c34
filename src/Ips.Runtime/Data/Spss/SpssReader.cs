using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Reads SPSS system files, .sav and .zsav, in either byte order.</summary>
internal static class SpssReader
{
    private const int HeaderLength = 176;

    public static bool Recognises(byte[] bytes) =>
        (bytes.AsSpan().StartsWith("$FL2"u8) || bytes.AsSpan().StartsWith("$FL3"u8))
        && (bytes.AsSpan(4).StartsWith("@(#)"u8) || (bytes.Length > 68 && bytes.AsSpan(64, 4).Contains((byte)0)));

    public static RawTable Read(ReadRequest request)
    {
        // The layout code is 2 or 3, which shows the byte order.
        var file = new BinaryView(request.Bytes, BigEndian: false);
        file = file with { BigEndian = file.Signed(64) is not (2 or 3) };
        if (file.Signed(64) is not (2 or 3))
        {
            throw new InvalidDataException("Its byte order is unknown.");
        }

        var cursor = new BinaryCursor(file);
        BinaryView header = cursor.Take(HeaderLength);
        var dictionary = new SpssDictionary(cursor);
        var text = new FileText(request, dictionary.Extensions.Encoding);
        double systemMissing = dictionary.Extensions.SystemMissing;
        Field[] fields = [.. dictionary.Variables.Select(variable => variable.ToField(text, systemMissing))];
        SpssRows rows = header.Signed(72) switch
        {
            0 => new SpssRows(cursor.Rest),
            1 => new SpssRows(cursor.Rest, Bias(header), systemMissing),
            2 => new SpssRows(SpssBlocks.Unpack(file, cursor.Position, request.Compute), Bias(header), systemMissing),
            _ => throw new InvalidDataException("Its method of compression is unknown."),
        };

        byte[] row = new byte[8 * dictionary.SlotCount];
        var table = new RecordTable(request, text, fields, CountRows(header.Signed(80), rows.Measure(), row.Length));
        Field[] texts = Array.FindAll(fields, field => field.Number is null);
        while (!table.IsFull)
        {
            rows.Read(row);
            foreach (Field field in texts)
            {
                CloseUp(row.AsSpan(field.Offset), field.Width);
            }

            table.Add(row);
        }

        long weightOffset = 8 * (header.Signed(76) - 1L);
        Field? weight = Array.Find(fields, field => field.Offset == weightOffset);
        return table.Finish(
            "SPSS file",
            "declared",
            weight is null ? null : $"its WEIGHT BY {weight.Name} is not applied"
        );
    }

    private static double Bias(BinaryView header) =>
        header.Double(84) is >= 0 and <= 251 and double bias && double.IsInteger(bias)
            ? bias
            : throw new InvalidDataException("Its header does not say what its compressed numbers stand for.");

    /// <summary>A writer that cannot go back to the header leaves its count at −1 or 0.</summary>
    private static long CountRows(int stated, long bytes, int rowLength)
    {
        (long found, long rest) = Math.DivRem(bytes, rowLength);
        return stated > 0 && stated != found
                ? throw new InvalidDataException(
                    $"It should have {Wording.Count(stated, "row")}, and has {Wording.Count(found)}."
                )
            : stated <= 0 && rest > 0 ? throw new InvalidDataException("It ends in the middle of a row.")
            : found;
    }

    /// <summary>
    /// Takes out the spare byte after each segment of a text, and the zeros that some writers leave within one.
    /// </summary>
    private static void CloseUp(Span<byte> cell, int width)
    {
        const int Segment = SpssVariable.Segment;
        for (int i = 1; i * Segment < width; i++)
        {
            cell.Slice(i * (Segment + 1), Math.Min(Segment, width - (i * Segment))).CopyTo(cell[(i * Segment)..]);
        }

        Span<byte> text = cell[..width];
        if (text.IndexOf((byte)0) is >= 0 and int kept)
        {
            foreach (byte each in text[kept..])
            {
                text[kept] = each;
                kept += each == 0 ? 0 : 1;
            }

            text[kept..].Fill((byte)' ');
        }
    }
}
