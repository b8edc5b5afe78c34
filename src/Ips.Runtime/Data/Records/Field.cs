namespace Ips.Runtime.Data;

/// <summary>A cell's number, or NaN for a gap.</summary>
/// <param name="cell">Its bytes.</param>
/// <param name="isCoded">Whether the gap is a special or declared missing value, and not the ordinary one.</param>
internal delegate double NumberDecoder(ReadOnlySpan<byte> cell, out bool isCoded);

/// <summary>A column of a file whose rows all have one layout: where its cell lies in a row, and what it means.</summary>
internal sealed record Field(string Name, int Offset, int Width)
{
    /// <summary>Null for text.</summary>
    public NumberDecoder? Number { get; init; }

    public string Title { get; init; } = "";

    /// <summary>Null unless the numbers are dates or times.</summary>
    public TimeScale? Time { get; init; }

    public IReadOnlyDictionary<double, string>? Labels { get; init; }

    public IReadOnlyList<string> MissingTexts { get; init; } = [];
}
