using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>
/// How one series is told from the others. Dashes and markers differ as well as colours, for print in grey.
/// </summary>
internal sealed record Look(OxyColor Colour, double[]? Dashes, MarkerType Marker, bool IsHollow)
{
    /// <summary>Okabe and Ito's colours, which readers with colour blindness can tell apart.</summary>
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00"];

    /// <summary>In line widths.</summary>
    private static readonly double[]?[] Patterns =
    [
        null,
        [3.5, 2],
        [1, 1.5],
        [5, 1.5, 1, 1.5],
        [8, 2.5],
        [4, 1.5, 1, 1.5, 1, 1.5],
        [1, 4],
    ];

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    /// <summary>For what the series are set against, such as the data before weighting.</summary>
    public static Look Plain { get; } = new(OxyColors.DimGray, [1, 1.5], MarkerType.Circle, IsHollow: true);

    /// <summary>For the mark that sums up others.</summary>
    public bool IsLarge { get; init; }

    public OxyColor Fill => IsHollow ? OxyColors.White : Colour;

    public static Look Of(int series) =>
        new(
            OxyColor.Parse(Palette[series % Palette.Length]),
            Patterns[series % Patterns.Length],
            Markers[series % Markers.Length],
            IsHollow: series / Markers.Length % 2 == 1
        );
}
