namespace Ips.Runtime.Output.Plots;

/// <summary>Named rows in pixels from the top. A name that takes more lines takes more room.</summary>
internal sealed class RowLayout
{
    private const double Line = PanelModel.FontSize * Lettering.LineHeight;

    private readonly double[] rowsAt;
    private readonly double[] places;

    /// <summary>The room for a row of one line. A few rows get more.</summary>
    private readonly double pitch;

    public RowLayout(IReadOnlyList<Row> rows, Func<Row, string[]> wrap)
    {
        string[][] names = [.. rows.Select(wrap)];
        double Extra(int row) => Line * Math.Max(0, names[row].Length - 1) / 2;

        rowsAt = [.. rows.Select(row => row.At)];
        pitch = Math.Clamp(150 / (rowsAt[^1] + 1.4), Line + 3, 30);
        places = new double[rows.Count];
        for (int row = 0; row < rows.Count; row++)
        {
            double above = row == 0 ? 0.7 * pitch : places[row - 1] + Extra(row - 1);
            places[row] = above + Extra(row) + pitch * (rowsAt[row] - rowsAt[Math.Max(0, row - 1)]);
        }

        Height = places[^1] + Extra(rows.Count - 1) + 0.7 * pitch;
        LeastHeight = Height * (names.Any(lines => lines.Length > 1) ? 0.9 : 0.9 * Line / pitch);
        Names = [.. places.Zip(names.Select(Lettering.Label))];
        Asides = [.. places.Zip(rows.Select(row => row.Aside))];
    }

    public double Height { get; }

    public double LeastHeight { get; }

    public IReadOnlyList<(double Place, string Label)> Names { get; }

    public IReadOnlyList<(double Place, string Label)> Asides { get; }

    /// <summary>Where a point on a row, or under half a row away from it, is drawn.</summary>
    public double Place(double at)
    {
        int found = Array.BinarySearch(rowsAt, at - 0.5);
        int row = Math.Min(found < 0 ? ~found : found, rowsAt.Length - 1);
        return places[row] + pitch * (at - rowsAt[row]);
    }
}
