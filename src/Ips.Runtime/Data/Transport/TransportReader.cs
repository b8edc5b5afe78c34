using System.Globalization;
using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Reads SAS transport files of versions 5 and 8: a library of data sets, in records of 80 bytes.</summary>
internal static class TransportReader
{
    public const int Record = 80;

    public static bool Recognises(byte[] bytes) => bytes.AsSpan().StartsWith("HEADER RECORD*******LIB"u8);

    public static RawTable Read(ReadRequest request)
    {
        var file = new BinaryView(request.Bytes, BigEndian: true);
        if (file.Length % Record != 0)
        {
            throw new InvalidDataException("A SAS transport file is a multiple of 80 bytes long, and this is not.");
        }

        bool isLong = file.Bytes(20, 8).StartsWith("LIBV8"u8);
        var text = new FileText(request, null);
        TransportMember[] members = [.. Members(file, isLong).Select(view => new TransportMember(view, isLong, text))];
        TransportMember member = Choose(members, request);
        (Field Field, string Format)[] columns = member.Columns();
        Field[] fields = [.. columns.Select(column => column.Field)];
        int rowLength = fields.Sum(field => field.Width);
        (BinaryView rows, int count) = member.Rows(rowLength);
        var table = new RecordTable(request, text, fields, count);
        for (int start = 0; !table.IsFull; start += rowLength)
        {
            table.Add(rows.Bytes(start, rowLength));
        }

        SasFormats.WarnOfCatalogue(columns, request);
        return table.Finish(
            $"SAS transport file, version {(isLong ? 8 : 5)}",
            "special",
            members.Length > 1 ? $"data set {Wording.Quote(member.Name)}" : null
        );
    }

    /// <summary>The position of the first header of a kind, or −1.</summary>
    public static int FindHeader(BinaryView view, string kind, int from = 0)
    {
        byte[] mark = System.Text.Encoding.ASCII.GetBytes($"HEADER RECORD*******{kind, -8}HEADER RECORD!!!!!!!");
        for (int start = from; start < view.Length; start += Record)
        {
            if (view.Span[start..].StartsWith(mark))
            {
                return start;
            }
        }

        return -1;
    }

    /// <summary>A data set states no length. It ends where the next begins.</summary>
    private static IEnumerable<BinaryView> Members(BinaryView file, bool isLong)
    {
        string kind = isLong ? "MEMBV8" : "MEMBER";
        for (int start = FindHeader(file, kind); start >= 0; )
        {
            int next = FindHeader(file, kind, start + Record);
            yield return next < 0 ? file.From(start) : file.Slice(start, next - start);
            start = next;
        }
    }

    private static TransportMember Choose(TransportMember[] members, ReadRequest request)
    {
        if (members.Length == 0)
        {
            throw new InvalidDataException("It holds no data set.");
        }

        string names = Wording.List(members.Select(member => Wording.Quote(member.Name)));
        if (request.Options.Sheet is not { } wanted)
        {
            if (members.Length > 1)
            {
                request.Warn(
                    "sheet",
                    $"The file has the data sets {names}, and the first was read. Choose one with sheet=."
                );
            }

            return members[0];
        }

        bool isNumber = int.TryParse(wanted, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        return Array.Find(members, member => member.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? (isNumber ? members.ElementAtOrDefault(number - 1) : null)
            ?? throw new IpsException(
                $"It has no data set {Wording.Quote(wanted)}. Set sheet= to one of its own: {names}."
            );
    }
}
