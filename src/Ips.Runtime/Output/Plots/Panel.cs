using OxyPlot;

namespace Ips.Runtime.Output.Plots;

/// <summary>One pair of axes and what is drawn on them.</summary>
internal sealed record Panel(Scale X, Scale Y, IReadOnlyList<Layer> Layers)
{
    public string Title { get; init; } = "";

    /// <summary>The title of the horizontal axis.</summary>
    public string Across { get; init; } = "";

    /// <summary>The title of the vertical axis.</summary>
    public string Up { get; init; } = "";

    public PanelTable? Table { get; init; }
}

internal enum Ink
{
    /// <summary>Joins the points. One that is NaN breaks it.</summary>
    Line,

    /// <summary>The same, unbroken by dashes: an interval.</summary>
    Whisker,

    /// <summary>The same, thin: the end of a band.</summary>
    Edge,

    Dots,

    /// <summary>Shades the polygon.</summary>
    Shade,
}

/// <summary>Points in the units of the data, and how they are drawn.</summary>
internal sealed record Layer(Ink Ink, Look Look, IReadOnlyList<DataPoint> Points);

/// <summary>An estimate and its interval, which is NaN where there is none.</summary>
internal sealed record Mark(double At, double Estimate, double Lower, double Upper)
{
    public double[] Values => [Estimate, Lower, Upper];

    /// <summary>Enough for three figures of the interval's width, or else of the estimate.</summary>
    public int Decimals => Digits.For(Upper - Lower is > 0 and < double.PositiveInfinity ? Upper - Lower : Estimate);
}
