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

    /// <summary>Null keeps an axis's own limits. An axis of names has none to set.</summary>
    /// <exception cref="IpsException">No axis can take the limits.</exception>
    public Canvas WithLimits((double Least, double Most)? across, (double Least, double Most)? up)
    {
        if (across is null && up is null)
        {
            return this;
        }

        if (up is not null && Panels.All(panel => panel.Y.Rows is not null))
        {
            throw new IpsException("ylim= is for an axis of numbers, and this plot has rows. Use xlim=.");
        }

        Panel Cut(Panel panel) =>
            panel with
            {
                X = across is var (left, right) ? panel.X.Between(left, right, "xlim") : panel.X,
                Y = up is var (low, high) && panel.Y.Rows is null ? panel.Y.Between(low, high, "ylim") : panel.Y,
            };

        static bool IsOff(Scale axis, double value) =>
            axis.Rows is null && (axis.Place(value) < axis.Least || axis.Place(value) > axis.Most);
        static bool HidesMarks(Panel panel) =>
            panel
                .Layers.Where(layer => layer.Ink == Ink.Dots)
                .SelectMany(layer => layer.Points)
                .Any(point => IsOff(panel.X, point.X) || IsOff(panel.Y, point.Y));

        Panel[] cut = [.. Panels.Select(Cut)];
        return this with
        {
            Panels = cut,
            Notes = cut.Any(HidesMarks) ? [.. Notes, "Some marks lie beyond the limits of the axes."] : Notes,
        };
    }

    /// <summary>Null keeps its own notes, and empty text removes them.</summary>
    public Canvas WithCaption(string? caption) => caption is null ? this : this with { Notes = [caption] };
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
