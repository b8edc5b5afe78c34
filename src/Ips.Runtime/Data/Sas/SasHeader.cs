namespace Ips.Runtime.Data;

/// <summary>The start of a SAS data set: its byte order and word size, and where its pages lie.</summary>
internal sealed class SasHeader
{
    private const byte Wide = 0x33;
    private const int SmallestPage = 512;

    private readonly BinaryView pages;
    private readonly int pageSize;

    public SasHeader(byte[] bytes)
    {
        if (!bytes.AsSpan().StartsWith(Magic))
        {
            throw Unreadable();
        }

        ReadOnlySpan<byte> start = new BinaryView(bytes, false).Bytes(0, 288);
        BigEndian = start[37] <= 1 ? start[37] == 0 : throw new InvalidDataException("Its byte order is unknown.");
        Word = start[32] == Wide ? 8 : 4;
        EncodingCode = start[70];

        var file = new BinaryView(bytes, BigEndian);
        int sizes = start[35] == Wide ? 200 : 196;
        (pageSize, PageCount) = (file.Size(sizes + 4, 4), file.Size(sizes + 8, Word));
        pages =
            pageSize >= SmallestPage
                ? file.Slice(file.Size(sizes, 4), (long)pageSize * PageCount)
                : throw new InvalidDataException("Its pages are too small.");
        Release = FileText.Keyword(file.Bytes(sizes + 16 + Word, 8));
    }

    public bool BigEndian { get; }

    /// <summary>The bytes in a count or a position: 4 or 8.</summary>
    public int Word { get; }

    public int EncodingCode { get; }

    public int PageCount { get; }

    /// <summary>The version of SAS, such as 9.0401M3.</summary>
    public string Release { get; }

    private static ReadOnlySpan<byte> Magic => [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xC2, 0xEA, 0x81, 0x60];

    /// <summary>An encrypted file may lack the usual first bytes.</summary>
    public static bool Recognises(byte[] bytes) =>
        bytes.AsSpan().StartsWith(Magic)
        || (bytes.Length > 92 && bytes.AsSpan(84).StartsWith("SAS FILE"u8) && bytes.AsSpan(0, 84).Contains((byte)0));

    public static IpsException Unreadable() =>
        new(
            "It is a SAS data set that is encrypted or damaged. "
                + "In SAS, copy it with no password and the option encrypt=no."
        );

    public SasPage Page(int index) => new(pages.Slice((long)index * pageSize, pageSize), Word);
}
