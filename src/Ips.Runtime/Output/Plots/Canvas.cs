using System.Text.RegularExpressions;
using System.Xml;
using Ips.Lang.Diagnostics;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;

namespace Ips.Runtime.Output.Plots;

/// <summary>The look that all plots share, and their export to SVG.</summary>
internal sealed partial class Canvas
{
    private const int Width = 680;

    /// <summary>Okabe and Ito's colours, which readers with colour blindness can tell apart.</summary>
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#000000",
    ];

    private static readonly double[]?[] Dashes = [null, [4, 2.5], [1, 2], [6, 2, 1, 2]];

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
    ];

    public Canvas(string? title, bool hasLegend = true)
    {
        Model = new PlotModel
        {
            Title = title is null ? null : Plain(title, 80),
            TitleFontSize = 15,
            TitleFontWeight = FontWeights.Normal,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Padding = new OxyThickness(6, 8, 22, 8),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            IsLegendVisible = hasLegend,
        };
        Model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 28,
                LegendItemSpacing = 30,
                LegendFontSize = 13,
            }
        );
    }

    public PlotModel Model { get; }

    public int Height { get; init; } = 420;

    public static OxyColor Colour(int series) => OxyColor.Parse(Palette[series % Palette.Length]);

    /// <summary>Lines differ in their dashes too, for print in black and white.</summary>
    public static double[]? Dash(int series) => Dashes[series % Dashes.Length];

    public static MarkerType Marker(int series) => Markers[series % Markers.Length];

    /// <summary>Users' text, without the marks that OxyPlot takes for sub- and superscripts, or characters that XML forbids.</summary>
    public static string Plain(string text, int most = 60) =>
        string.Concat(
                Wording
                    .Printable(Wording.Shorten(text, most))
                    .EnumerateRunes()
                    .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " ")
            )
            .Replace("_{", "_\u200B{", StringComparison.Ordinal)
            .Replace("^{", "^\u200B{", StringComparison.Ordinal);

    public LinearAxis AddAxis(AxisPosition position, string? title)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = title is null ? null : Plain(title),

            // The exporter shifts text by a line's height as if none were turned, which moves an upright title toward the labels.
            AxisTitleDistance = position == AxisPosition.Left ? 28 : 12,
            MinorTickSize = 0,
            MajorTickSize = 4,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None,
            MajorGridlineColor = OxyColor.FromRgb(235, 235, 235),
            IntervalLength = position == AxisPosition.Left ? 45 : 70,
            LabelFormatter = value =>
                (
                    Math.Abs(value) is >= 1000 and < 1e12 && double.IsInteger(value)
                        ? Digits.Fixed(value, 0)
                        : Wording.Number(value, 10)
                ).Replace('-', '−'),
        };
        Model.Axes.Add(axis);
        return axis;
    }

    /// <summary>A vertical axis with a label at each whole number, from the top down.</summary>
    public void AddRows(IReadOnlyList<string> labels)
    {
        LinearAxis axis = AddAxis(AxisPosition.Left, null);
        (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep, axis.StartPosition, axis.EndPosition) = (
            -0.6,
            labels.Count - 0.4,
            1,
            1,
            1,
            0
        );
        axis.LabelFormatter = value => Plain(labels.ElementAtOrDefault((int)Math.Round(value)) ?? "", 36);
    }

    public void AddGuide(LineAnnotationType direction, double at, LineStyle style = LineStyle.Solid) =>
        Model.Annotations.Add(
            new LineAnnotation
            {
                Type = direction,
                X = at,
                Y = at,
                Color = OxyColors.Gray,
                LineStyle = style,
                StrokeThickness = 1,
                Layer = AnnotationLayer.BelowSeries,
            }
        );

    /// <summary>An <c>svg</c> element. Its ids start with <paramref name="id"/>, so that several can share a page.</summary>
    public string ToSvg(string id = "plot")
    {
        string svg = SvgExporter.ExportToString(
            Model,
            Width,
            Height,
            isDocument: false,
            new TextWidths(),
            useVerticalTextAlignmentWorkaround: true
        );
        svg = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height}\" viewBox=\"0 0 {Width} "
            + $"{Height}\">{ClipIds().Replace(svg, $"$1{id}-")}\n";
    }

    [GeneratedRegex("""(<clipPath id="|<g clip-path="url\(#)""")]
    private static partial Regex ClipIds();
}
