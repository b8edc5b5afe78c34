namespace Ips.Runtime.Output.Plots;

/// <summary>What a plot shows, apart from its file format. Sizes are in pixels, at 96 to the inch.</summary>
internal sealed record Canvas(IReadOnlyList<Panel> Panels)
{
    public const double PixelsPerInch = 96;

    /// <summary>What a canvas with no panels shows.</summary>
    public FlowChart? Chart { get; init; }

    public string? Title { get; init; }

    /// <summary>The legend.</summary>
    public IReadOnlyList<Key> Keys { get; init; } = [];

    /// <summary>Sentences under the plot, which say among other things what it leaves out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public double Width { get; init; } = 7 * PixelsPerInch;

    /// <summary>Null for the height that suits the content.</summary>
    public double? Height { get; init; }

    /// <summary>Null keeps an axis's own title, and empty text removes it.</summary>
    public Canvas WithAxisTitles(string? across, string? up) =>
        this with
        {
            Panels = [.. Panels.Select(panel => panel with { Across = across ?? panel.Across, Up = up ?? panel.Up })],
        };
}

/// <summary>An entry of the legend: a line, a marker or both.</summary>
internal sealed record Key(string Name, Look Look, bool IsLine)
{
    public bool HasMarker { get; init; } = !IsLine;

    public static Key[] Lines(IEnumerable<string> names) =>
        [.. names.Select((name, series) => new Key(name, Look.Of(series), IsLine: true))];

    public static Key[] Markers(IEnumerable<string> names) =>
        [.. names.Select((name, series) => new Key(name, Look.Of(series), IsLine: false))];
}
