using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Reads a .sas7bdat file. SAS does not publish the format, so every count that it states is checked.</summary>
internal sealed class SasReader
{
    private readonly ReadRequest request;
    private readonly SasHeader header;
    private readonly SasDictionary dictionary;

    /// <summary>The rows of a compressed file, which are subheaders.</summary>
    private readonly List<SasSubheader> packedRows = [];

    private SasReader(ReadRequest request)
    {
        this.request = request;
        header = new SasHeader(request.Bytes);
        dictionary = new SasDictionary(header);
    }

    private IEnumerable<SasPage> Pages => Enumerable.Range(0, header.PageCount).Select(header.Page);

    public static RawTable Read(ReadRequest request) => new SasReader(request).ReadAll();

    /// <summary>Whether the cells lie within a row, and no two share a byte.</summary>
    private static bool Fit(IEnumerable<Field> fields, long rowLength)
    {
        long end = 0;
        foreach (Field field in fields.OrderBy(field => field.Offset))
        {
            if (field.Offset < end)
            {
                return false;
            }

            end = (long)field.Offset + field.Width;
        }

        return end <= rowLength;
    }

    private static bool IsAbsurd(Field field, BinaryView row) =>
        field.Number is { } number
        && Math.Abs(number(row.Bytes(field.Offset, field.Width), out _)) is > 1e50 or (> 0 and < 1e-50);

    private RawTable ReadAll()
    {
        ReadSubheaders();
        var text = new FileText(request, SasEncodings.NameOf(header.EncodingCode));
        (Field Field, string Format)[] columns = dictionary.Columns(text);
        Field[] fields = [.. columns.Select(column => column.Field)];
        if (fields.Length == 0)
        {
            throw new IpsException("It is a SAS data set with no columns. Check the step that wrote it.");
        }

        if (!Fit(fields, dictionary.RowLength))
        {
            throw new InvalidDataException("Its columns do not fit in its rows.");
        }

        IEnumerable<BinaryView> plainRows = Pages
            .Where(page => page.RowCount != 0)
            .SelectMany(page => page.Rows(FirstRow(page, fields), dictionary.RowLength));
        var table = new RecordTable(request, text, fields, CountRows(plainRows));
        AddPackedRows(table);
        foreach (BinaryView row in plainRows.TakeWhile(_ => !table.IsFull))
        {
            table.Add(row.Span);
        }

        SasFormats.WarnOfCatalogue(columns, request);
        int deleted = dictionary.DeletedCount;
        return table.Finish(
            "SAS data set",
            "special",
            deleted > 0 ? $"{Wording.Count(deleted, "deleted row")} left out" : null
        );
    }

    private void ReadSubheaders()
    {
        try
        {
            foreach (SasPage page in Pages)
            {
                request.Cancellation.ThrowIfCancellationRequested();
                ReadSubheaders(page);
            }
        }
        catch (Exception error) when (error is InvalidDataException or IpsException && !dictionary.HasSizes)
        {
            // What the first pages seem to say is then noise.
        }

        if (!dictionary.HasSizes)
        {
            throw SasHeader.Unreadable();
        }
    }

    private void ReadSubheaders(SasPage page)
    {
        for (int i = 0; i < page.SubheaderCount; i++)
        {
            SasSubheader subheader = page.Subheader(i);
            if (subheader.Storage == SasStorage.Compressed || dictionary.IsRow(subheader, page))
            {
                packedRows.Add(subheader);
            }
            else if (subheader.Storage == SasStorage.Plain)
            {
                dictionary.Add(subheader.Content);
            }
        }
    }

    private int CountRows(IEnumerable<BinaryView> plainRows)
    {
        int stated = dictionary.RowCount - dictionary.DeletedCount;
        int found = packedRows.Count + plainRows.Count();
        return found == stated
            ? found
            : throw new InvalidDataException(
                $"It should have {Wording.Count(stated, "row")}, and has {Wording.Count(found)}."
            );
    }

    private void AddPackedRows(RecordTable table)
    {
        if (packedRows.Count == 0)
        {
            return;
        }

        // SAS makes a page large enough for a row that does not compress.
        byte[] row =
            dictionary.RowLength <= request.Bytes.Length
                ? new byte[dictionary.RowLength]
                : throw new InvalidDataException("Its rows are longer than the file.");
        SasCompression.Method unpack = SasCompression.Named(dictionary.Compression);
        foreach ((BinaryView content, SasStorage storage, _) in packedRows.TakeWhile(_ => !table.IsFull))
        {
            if (storage == SasStorage.Compressed)
            {
                unpack(content.Span, row);
            }

            table.Add(storage == SasStorage.Compressed ? row : content.Span);
        }
    }

    /// <summary>
    /// SAS starts a page's rows at a multiple of 8 bytes. Some versions of Stat/Transfer do not, and nothing marks
    /// them. But half of one number and half of the next make an absurd one, which shows the wrong start.
    /// </summary>
    private int FirstRow(SasPage page, Field[] fields)
    {
        int start = page.PointersEnd;
        if (start % 8 == 0 || !dictionary.IsFromConverter)
        {
            return start + (start % 8);
        }

        bool mayBePadded =
            FileText.Unpadded(page.View.Bytes(start, 4)).IsEmpty
            && start + 4 + ((long)page.RowCount * dictionary.RowLength) <= page.View.Length;
        int Absurd(int first) =>
            page.Rows(first, dictionary.RowLength).Sum(row => fields.Count(field => IsAbsurd(field, row)));
        return mayBePadded && Absurd(start + 4) <= Absurd(start) ? start + 4 : start;
    }
}
