namespace Ips.Runtime.Output;

/// <summary>A table for people, in plain text. Each format does its own escaping.</summary>
internal sealed record Grid(string Title)
{
    /// <summary>Empty when there are only a title and notes.</summary>
    public IReadOnlyList<string> Header { get; init; } = [];

    public IReadOnlyList<string[]> Rows { get; init; } = [];

    /// <summary>The leading columns that hold words, and align left. The others hold numbers.</summary>
    public int Labels { get; init; } = 1;

    /// <summary>Whether the last column holds words too.</summary>
    public bool EndsInText { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool IsNumeric(int column) => column >= Labels && !(EndsInText && column == Header.Count - 1);
}
