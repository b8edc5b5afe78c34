using System.Text;

namespace Ips.Tests.Data;

/// <summary>A small SAS data set in the layouts that no free program writes. A row is x, a short n and a text.</summary>
internal sealed record SasWriter(int Word, bool BigEndian)
{
    public const int PageSize = 2048,
        RowLength = 36;

    public (double X, double N, string Text)[] Rows { get; init; } =
    [(0.1, 1, "north"), (double.NaN, 2, ""), (-3, 300, "café"), (4.5, -4, "aaaaaabcbcbcbc"), (5, 0, "west")];

    public string Compression { get; init; } = "";

    /// <summary>The compressed bytes of each row. Null leaves the rows as they are.</summary>
    public Func<byte[], byte[]>? Pack { get; init; }

    public int[] Deleted { get; init; } = [];

    public string Format { get; init; } = "BEST";

    /// <summary>Windows-1252.</summary>
    public byte EncodingCode { get; init; } = 62;

    public bool IsFromConverter { get; init; }

    public bool IsAligned { get; init; } = true;

    /// <summary>What the pointer of a deleted row says, in a compressed file.</summary>
    public byte DeletedMark { get; init; } = 5;

    public byte[] Bytes()
    {
        byte[] header = new byte[1024];
        Convert.FromHexString("C2EA8160B31411CFBD92080009C7318C181F1011").CopyTo(header, 12);
        header[32] = header[35] = (byte)(Word == 8 ? 0x33 : 0x22);
        (header[37], header[70]) = ((byte)(BigEndian ? 0 : 1), EncodingCode);
        "SAS FILE"u8.CopyTo(header.AsSpan(84));
        byte[] release = Encoding.ASCII.GetBytes(IsFromConverter ? "9.0000M0" : "9.0401M3");
        byte[] sizes = [.. Of(1024, 4), .. Of(PageSize, 4), .. Of(2, Word), .. new byte[8], .. release];
        sizes.CopyTo(header, 192 + Word);
        if (Compression == "")
        {
            return [.. header, .. Page(0x200, Dictionary(), 0, 2), .. Page(0x100, [], 2, Rows.Length - 2)];
        }

        IEnumerable<(byte[], byte)> rows = Rows.Select(
            (_, i) => (Pack?.Invoke(Row(i)) ?? Row(i), Deleted.Contains(i) ? DeletedMark : (byte)(Pack is null ? 0 : 4))
        );
        return [.. header, .. Page(0, Dictionary(), 0, 0), .. Page(0, [.. rows], 0, 0)];
    }

    private byte[] Of(long value, int size)
    {
        byte[] bytes = BitConverter.GetBytes(value)[..size];
        return BigEndian ? [.. bytes.Reverse()] : bytes;
    }

    private byte[] Row(int i) =>
        [
            .. Of(BitConverter.DoubleToInt64Bits(Rows[i].X), 8),
            .. Of(BitConverter.DoubleToInt64Bits(Rows[i].N) >> 32, 4),
            .. Encoding.Latin1.GetBytes(Rows[i].Text.PadRight(24)),
        ];

    private (byte[], byte)[] Dictionary()
    {
        byte[] Reference(int start, int length) => [0, 0, .. Of(start, 2), .. Of(length, 2)];
        byte[] List(int signature, byte[] entries) =>
            [.. Of(signature, Word), .. new byte[8], .. entries, .. new byte[Word + 4]];
        byte[] Place(int offset, int width, byte type) => [.. Of(offset, Word), .. Of(width, 4), 0, 0, type, 0];
        byte[] Display(int format, int label) =>
            [
                .. Of(-1026, Word),
                .. new byte[22 + (2 * Word)],
                .. Reference(32, format),
                .. Reference(26, label),
                .. new byte[6],
            ];

        byte[] sizes = new byte[Word == 8 ? 808 : 480];
        sizes.AsSpan(0, 4).Fill(0xF7);
        byte[] counts = [.. Of(RowLength, Word), .. Of(Rows.Length, Word), .. Of(Deleted.Length, Word)];
        counts.CopyTo(sizes, 5 * Word);
        Reference(12, Compression.Length).CopyTo(sizes, sizes.Length - 118);
        byte[][] parts =
        [
            sizes,
            [0xF6, 0xF6, 0xF6, 0xF6, .. new byte[Word - 4], .. Of(3, Word), .. new byte[Word]],
            [.. Of(-3, Word), .. new byte[12], .. Encoding.ASCII.GetBytes($"{Compression, -8}xnsiteWeight{Format}")],
            List(-1, [.. Reference(20, 1), 0, 0, .. Reference(21, 1), 0, 0, .. Reference(22, 4), 0, 0]),
            List(-4, [.. Place(0, 8, 1), .. Place(8, 4, 1), .. Place(12, 24, 2)]),
            Display(Format.Length, 6),
            Display(0, 0),
            Display(0, 0),
            [],
        ];
        return Array.ConvertAll(parts, part => (part, (byte)0));
    }

    private byte[] Page(int type, (byte[] Content, byte Storage)[] subheaders, int first, int count)
    {
        const int Free = 3;
        int[] rows = [.. Enumerable.Range(first, count)];
        int deleted = rows.Where(Deleted.Contains).Sum(row => 0x80 >> (row - first));
        List<byte> start = [.. new byte[3 * Word], .. Of(Free, Word), .. Of(type | (deleted > 0 ? 0x80 : 0), 2)];
        start.AddRange([.. Of(count + subheaders.Length, 2), .. Of(subheaders.Length, 2), 0, 0]);
        byte[] page = new byte[PageSize];
        int end = PageSize;
        foreach ((byte[] content, byte storage) in subheaders)
        {
            content.CopyTo(page, end -= content.Length);
            start.AddRange([.. Of(end, Word), .. Of(content.Length, Word), storage, 1, .. new byte[Word - 2]]);
        }

        start.AddRange([
            .. new byte[IsAligned ? start.Count % 8 : 0],
            .. rows.SelectMany(Row),
            .. new byte[Free],
            (byte)deleted,
        ]);
        start.CopyTo(page);
        return page;
    }
}
