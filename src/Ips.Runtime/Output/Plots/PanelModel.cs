using Ips.Lang.Diagnostics;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Ips.Runtime.Output.Plots;

/// <summary>A panel of a given width, as OxyPlot draws it.</summary>
internal sealed class PanelModel(Panel panel, double width)
{
    public const double FontSize = 12,
        MarkerSize = 3.6,
        LineWidth = 1.8;

    /// <summary>What the horizontal axis and its numbers take of the height.</summary>
    private const double AxisRoom = 30;

    private readonly RowLayout? rows =
        panel.Table is RowTable table ? table.Layout(width)
        : panel.Y.Rows is { } named
            ? new RowLayout(named, row => Lettering.Wrap(row.Name, FontSize, 0.42 * width, most: 3))
        : null;

    public Panel Panel => panel;

    /// <summary>The places of the horizontal axis's ticks, once it is drawn.</summary>
    public IReadOnlyList<double> Ticks { get; private set; } = [];

    /// <summary>Any lower, and the rows' names would run into one another.</summary>
    public double LeastHeight => AxisRoom + (rows?.LeastHeight ?? 50);

    public double Height(bool isAlone) => AxisRoom + (rows?.Height ?? Math.Min(width * 0.55, isAlone ? 300 : 170));

    /// <summary>Returns the area inside the axes.</summary>
    public OxyRect Draw(IRenderContext context, OxyRect place)
    {
        var model = new PlotModel
        {
            DefaultFont = Lettering.Font,
            DefaultFontSize = FontSize,
            PlotAreaBorderThickness = new OxyThickness(panel.Table is RowTable ? 0 : 1, 0, 0, 1),
            Padding = new OxyThickness(0, 5, 12, 2),
            Culture = System.Globalization.CultureInfo.InvariantCulture,
        };
        double mostTicks = panel.Table switch
        {
            RowTable => place.Width / (panel.X.IsLog ? 30 : 42),
            TickTable cells => (place.Width - 50) / Math.Max(36, cells.CellWidth),
            _ => place.Width * (rows is null ? 0.85 : 0.5) / 44,
        };
        Scale spaced = panel is { Table: TickTable, X.Ticks: { } all }
            ? panel.X with
            {
                Ticks = [.. all.Where((_, i) => i % Stride(all.Count, mostTicks) == 0)],
            }
            : panel.X;
        TickedAxis across = NumberAxis(spaced, AxisPosition.Bottom, mostTicks);
        model.Axes.Add(across);
        Ticks = across.Places;
        if (rows is not null)
        {
            AddRows(model, rows);
        }
        else
        {
            model.Axes.Add(NumberAxis(panel.Y, AxisPosition.Left, (place.Height - AxisRoom) / 22));
        }

        panel.Layers.ToList().ForEach(layer => Add(model, layer));
        AddGuides(model, panel.X, LineAnnotationType.Vertical);
        AddGuides(model, panel.Y, LineAnnotationType.Horizontal);
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(context, place);

        // OxyPlot keeps an exception, and draws its message in place of the plot.
        if (model.GetLastPlotException() is { } error)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(error);
        }

        return model.PlotArea;
    }

    /// <summary>Every how many ticks one is kept, so that there are at most so many gaps.</summary>
    private static int Stride(int ticks, double most) =>
        (int)Math.Max(1, Math.Ceiling((ticks - 1) / Math.Max(1, most)));

    private static string Number(double value)
    {
        bool isLongWhole = Math.Abs(value) is >= 1000 and < 1e12 && Math.Abs(value - Math.Round(value)) < 1e-6;
        return (isLongWhole ? Digits.Fixed(value, 0) : Wording.Number(value, 12)).Replace('-', '−');
    }

    private static TickedAxis NumberAxis(Scale scale, AxisPosition position, double mostTicks)
    {
        double most = Math.Max(2, mostTicks);
        if (scale.Ticks is { } given)
        {
            return new TickedAxis(scale, position, Spaced(given, (scale.Most - scale.Least) / (44 * most)));
        }

        double[] values = scale.IsLog ? scale.LogTicks(most) : EvenTicks(scale, Math.Min(most, 9));
        double widest = values.Select(value => Lettering.Measure(Number(value), FontSize).Width).Append(0).Max();
        if (position == AxisPosition.Bottom && widest > 36)
        {
            most = Math.Max(2, most * 44 / (widest + 10));
            values = scale.IsLog ? scale.LogTicks(most) : EvenTicks(scale, Math.Min(most, 9));
        }

        return new TickedAxis(scale, position, values.Select(value => (scale.Place(value), Number(value))))
        {
            MajorGridlineStyle = position == AxisPosition.Left ? LineStyle.Solid : LineStyle.None,
        };
    }

    /// <summary>Leaves out each tick whose label would run into the one before it.</summary>
    private static List<(double At, string Label)> Spaced(IReadOnlyList<(double At, string Label)> all, double perPixel)
    {
        double gap = perPixel * (all.Max(tick => Lettering.Measure(tick.Label, FontSize).Width) + 10);
        List<(double At, string Label)> kept = [all[0]];
        foreach (var tick in all.Where(tick => tick.At >= kept[^1].At + gap))
        {
            kept.Add(tick);
        }

        return kept;
    }

    /// <summary>At least two, so that the axis can be read.</summary>
    private static double[] EvenTicks(Scale scale, double most)
    {
        double step = Scale.RoundStep((scale.Most - scale.Least) / most);
        double first = Math.Ceiling(scale.Least / step - 1e-9);
        int count = (int)(Math.Floor(scale.Most / step + 1e-9) - first) + 1;
        return count < 2
            ? EvenTicks(scale, 1.5 * most)
            : [.. Enumerable.Range(0, count).Select(i => (first + i) * step)];
    }

    private static void AddGuides(PlotModel model, Scale scale, LineAnnotationType direction)
    {
        foreach (double value in scale.Guide is { } guide ? scale.Limits.Append(guide) : scale.Limits)
        {
            model.Annotations.Add(
                new LineAnnotation
                {
                    Type = direction,
                    X = scale.Place(value),
                    Y = scale.Place(value),
                    Color = OxyColors.Gray,
                    LineStyle = value == scale.Guide ? LineStyle.Solid : LineStyle.Dash,
                    Layer = AnnotationLayer.BelowSeries,
                }
            );
        }
    }

    private void AddRows(PlotModel model, RowLayout layout)
    {
        Scale pixels = panel.Y with { Least = 0, Most = layout.Height };
        if (panel.Table is RowTable)
        {
            model.Axes.Add(new TickedAxis(pixels, AxisPosition.Left, []));
            return;
        }

        model.Axes.Add(
            new TickedAxis(pixels, AxisPosition.Left, layout.Names) { MajorGridlineStyle = LineStyle.Solid }
        );
        if (width >= 520 && layout.Asides.Any(aside => aside.Label.Length > 0))
        {
            model.Axes.Add(new TickedAxis(pixels, AxisPosition.Right, layout.Asides));
        }
    }

    private void Add(PlotModel model, Layer layer)
    {
        Look look = layer.Look;
        IEnumerable<DataPoint> points = layer.Points.Select(point => new DataPoint(
            panel.X.Place(point.X),
            rows?.Place(point.Y) ?? panel.Y.Place(point.Y)
        ));
        if (layer.Ink == Ink.Shade)
        {
            var shade = new PolygonAnnotation
            {
                Fill = OxyColor.FromAColor(30, look.Colour),
                Layer = AnnotationLayer.BelowSeries,
                MinimumSegmentLength = 0.2,
            };
            shade.Points.AddRange(points.Where(point => point.IsDefined()));
            model.Annotations.Add(shade);
        }
        else if (layer.Ink == Ink.Dots)
        {
            var dots = new ScatterSeries
            {
                MarkerType = look.Marker,
                MarkerSize = look.IsLarge ? 1.6 * MarkerSize : MarkerSize,
                MarkerFill = look.Fill,
                MarkerStroke = look.Colour,
            };
            dots.Points.AddRange(points.Where(point => point.IsDefined()).Select(at => new ScatterPoint(at.X, at.Y)));
            model.Series.Add(dots);
        }
        else
        {
            var line = new LineSeries
            {
                Color = look.Colour,
                Dashes = layer.Ink == Ink.Whisker ? null : look.Dashes,
                StrokeThickness = layer.Ink switch
                {
                    Ink.Line => LineWidth,
                    Ink.Whisker => 1.3,
                    _ => 0.8,
                },
                MinimumSegmentLength = 0.2,
            };
            line.Points.AddRange(points);
            model.Series.Add(line);
        }
    }

    /// <summary>An axis with the ticks and labels that it is given.</summary>
    private sealed class TickedAxis : LinearAxis
    {
        private readonly Dictionary<double, string> labels;

        public TickedAxis(Scale scale, AxisPosition position, IEnumerable<(double Place, string Label)> ticks)
        {
            labels = ticks.DistinctBy(tick => tick.Place).ToDictionary();
            (Position, Minimum, Maximum) = (position, scale.Least, scale.Most);
            (StartPosition, EndPosition) = scale.Rows is null ? (0, 1) : (1, 0);
            MajorTickSize = scale.Rows is null ? 4 : 0;
            MajorGridlineColor = OxyColor.FromRgb(235, 235, 235);
            LabelFormatter = place => labels.GetValueOrDefault(place, "");
        }

        public double[] Places => [.. labels.Keys];

        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        ) => (majorLabelValues, majorTickValues, minorTickValues) = ([.. labels.Keys], [.. labels.Keys], []);
    }
}
