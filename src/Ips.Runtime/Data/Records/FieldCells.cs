using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>A column as it fills, a row at a time.</summary>
internal abstract class FieldCells(Field field)
{
    public Field Field { get; } = field;

    /// <summary>How many cells held a special or declared missing value.</summary>
    public int Coded { get; protected set; }

    public abstract void Read(int row, ReadOnlySpan<byte> cell);

    public abstract Column Finish();
}

internal sealed class NumberCells(Field field, int rows) : FieldCells(field)
{
    private readonly double[] values = new double[rows];

    public override void Read(int row, ReadOnlySpan<byte> cell)
    {
        values[row] = Field.Number!(cell, out bool isCoded);
        Coded += isCoded ? 1 : 0;
    }

    public override Column Finish() =>
        Field.Time?.ToText(values) is { } times
            ? new TextColumn(times)
            : new NumberColumn(values) { Labels = Field.Labels };
}

internal sealed class TextCells(Field field, int rows, FileText text) : FieldCells(field)
{
    /// <summary>Rows with the same text share a string, unless a column has more different texts than this.</summary>
    private const int MostShared = 10_000;

    private readonly string?[] values = new string?[rows];
    private readonly HashSet<string> shared = [];
    private string? problem;
    private long characters;

    public override void Read(int row, ReadOnlySpan<byte> cell)
    {
        ReadOnlySpan<byte> bytes = FileText.Unpadded(cell);
        if (bytes.IsEmpty || problem is not null)
        {
            return;
        }

        if (!text.TryDecode(bytes, isFull: bytes.Length == cell.Length, out ReadOnlySpan<char> decoded))
        {
            problem = text.Complaint($"Row {Wording.Count(row + 1)} of {Wording.Quote(Field.Name)}");
            Array.Clear(values);
        }
        else if (!decoded.IsEmpty)
        {
            string value = Share(decoded);
            bool isCoded = Field.MissingTexts.Count > 0 && Field.MissingTexts.Contains(value);
            values[row] = isCoded ? null : value;
            Coded += isCoded ? 1 : 0;
        }
    }

    public override Column Finish() => new TextColumn(values) { Problem = problem, IsUnread = problem is not null };

    private string Share(ReadOnlySpan<char> decoded)
    {
        if (shared.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(decoded, out string? value))
        {
            return value;
        }

        // A compressed file's size says little about that of its texts.
        characters += decoded.Length;
        MemoryBudget.Require(sizeof(char) * characters, "A column of text", "Export the data without its long texts.");
        value = new string(decoded);
        if (shared.Count < MostShared)
        {
            shared.Add(value);
        }

        return value;
    }
}
