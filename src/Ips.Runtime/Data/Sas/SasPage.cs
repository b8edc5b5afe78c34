namespace Ips.Runtime.Data;

/// <summary>What a page's pointer says of the bytes that it points to.</summary>
internal enum SasStorage
{
    Plain = 0,
    Unused = 1,
    Compressed = 4,
    Deleted = 5,
}

/// <summary>A part of the dictionary, or a row of a compressed file.</summary>
internal readonly record struct SasSubheader(BinaryView Content, SasStorage Storage, bool MayBeRow);

/// <summary>A page of a SAS data set: a header, pointers to subheaders at its end, and then perhaps plain rows.</summary>
internal readonly record struct SasPage(BinaryView View, int Word)
{
    private const int HasDeletions = 0x80,
        Data = 0x100,
        Mixed = 0x200,
        Amendment = 0x400,
        Index = 0x8000;

    /// <summary>Whether it holds only later changes to the dictionary.</summary>
    public bool IsAmendment => (Type & Amendment) != 0;

    public int SubheaderCount => (Type & (Data | Index)) != 0 ? 0 : View.Size((4 * Word) + 4, 2);

    /// <summary>The plain rows, with those that are deleted.</summary>
    public int RowCount =>
        (Type & Index) != 0 || (Type & (Data | Mixed)) == 0 ? 0 : View.Size((4 * Word) + 2, 2) - SubheaderCount;

    public int PointersEnd => PointerAt(SubheaderCount);

    private int Type => View.Size(4 * Word, 2);

    public SasSubheader Subheader(int index)
    {
        BinaryView pointer = View.Slice(PointerAt(index), 3 * Word);
        int storage = pointer.Span[2 * Word];
        if (storage is 2 or 3 or 6 or 9 or 13)
        {
            throw new IpsException(
                "It is a compressed SAS data set whose rows were moved by an update, which ips does not read. "
                    + "In SAS, copy it with a DATA step: data new; set old; run;"
            );
        }

        int length = pointer.Size(Word, Word);
        return length == 0 || (SasStorage)storage is SasStorage.Unused or SasStorage.Deleted
                ? new SasSubheader(default, SasStorage.Unused, false)
            : (SasStorage)storage is SasStorage.Plain or SasStorage.Compressed
                ? new SasSubheader(
                    View.Slice(pointer.Size(0, Word), length),
                    (SasStorage)storage,
                    pointer.Span[(2 * Word) + 1] == 1
                )
            : throw new InvalidDataException($"A page has the unknown kind of contents {storage}.");
    }

    /// <summary>The plain rows that are not deleted, if the first starts at <paramref name="start"/>.</summary>
    public IEnumerable<BinaryView> Rows(int start, int rowLength)
    {
        int count = RowCount;
        BinaryView rows = View.Slice(start, (long)count * rowLength);

        // A bit for each row follows the page's free space.
        BinaryView deleted =
            (Type & HasDeletions) == 0
                ? default
                : View.Slice((long)start + rows.Length + View.Size(3 * Word, Word), (count + 7) / 8);
        for (int i = 0; i < count; i++)
        {
            if (deleted.Length == 0 || (deleted.Span[i / 8] & (0x80 >> (i % 8))) == 0)
            {
                yield return rows.Slice(i * rowLength, rowLength);
            }
        }
    }

    private int PointerAt(int index) => (4 * Word) + 8 + (index * 3 * Word);
}
