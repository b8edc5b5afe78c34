using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Data;

/// <summary>Makes a table of rows that all have one layout, as those of SAS and SPSS do.</summary>
internal sealed class RecordTable
{
    private readonly ReadRequest request;
    private readonly FileText text;
    private readonly FieldCells[] columns;
    private readonly int rows;
    private int row;

    /// <param name="request">Its <c>rows=</c> may ask for fewer rows.</param>
    /// <param name="text">The file's encoding.</param>
    /// <param name="fields">They must fit in a row.</param>
    /// <param name="found">The rows that were counted in the file, and not those that it claims.</param>
    public RecordTable(ReadRequest request, FileText text, IReadOnlyList<Field> fields, long found)
    {
        long wanted = Math.Min(found, request.Options.Rows ?? long.MaxValue);
        TableLimits.RequireShape(wanted, fields.Count);
        (this.request, this.text, rows) = (request, text, (int)wanted);
        columns =
        [
            .. fields.Select<Field, FieldCells>(field =>
                field.Number is null ? new TextCells(field, rows, text) : new NumberCells(field, rows)
            ),
        ];
    }

    public bool IsFull => row == rows;

    public void Add(ReadOnlySpan<byte> record)
    {
        request.Cancellation.ThrowIfCancellationRequested();
        foreach (FieldCells column in columns)
        {
            column.Read(row, record.Slice(column.Field.Offset, column.Field.Width));
        }

        row++;
    }

    /// <param name="format">The kind of file.</param>
    /// <param name="coded">Its word for the missing values that are not the ordinary one.</param>
    /// <param name="remark">What else there is to say of how it was read.</param>
    public RawTable Finish(string format, string coded, string? remark = null)
    {
        var read = new (string Name, Column Column)[columns.Length];
        request.Compute.For(columns.Length, j =>
        {
            Field field = columns[j].Field;
            string title = field.Title.Trim();
            read[j] = (field.Name, columns[j].Finish() with { Title = title.Length > 0 ? title : null });
        });
        if (text.HasGuessed)
        {
            request.Warn(
                "encoding",
                "The file names no encoding and is not UTF-8, so it was read as windows-1252. Numbers are not affected. "
                    + "Check accented names and labels with describe, and set encoding= to confirm or correct it."
            );
        }

        string?[] notes = [format, remark, CodedNote(coded), UndatedNote(read)];
        return new RawTable(rows, read, string.Join("; ", notes.OfType<string>()));
    }

    private string? CodedNote(string coded)
    {
        FieldCells[] some = [.. columns.Where(column => column.Coded > 0)];
        string count = Wording.Count(some.Sum(column => (long)column.Coded), $"{coded} missing value");
        string names = Wording.List(some.Select(column => column.Field.Name), most: 4);
        return some.Length == 0 ? null : $"{count} read as missing, in {names}";
    }

    private string? UndatedNote((string Name, Column Column)[] read)
    {
        string[] names =
        [
            .. read.Where((pair, j) => columns[j].Field.Time is not null && pair.Column is NumberColumn)
                .Select(pair => pair.Name),
        ];
        return names.Length == 0
            ? null
            : $"{Wording.List(names, most: 4)} kept as numbers, with dates outside the years 1 to 9999";
    }
}
