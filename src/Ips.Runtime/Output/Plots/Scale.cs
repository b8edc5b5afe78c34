namespace Ips.Runtime.Output.Plots;

/// <summary>A named place on a vertical axis, with text for the right margin.</summary>
internal sealed record Row(double At, string Name, string Aside = "")
{
    /// <summary>How far a table indents its name.</summary>
    public int Depth { get; init; }
}

/// <summary>An axis. Its ends are places, which on a log axis are logarithms.</summary>
internal sealed record Scale(double Least, double Most)
{
    public bool IsLog { get; private init; }

    /// <summary>For an axis of names, which runs from the top down.</summary>
    public IReadOnlyList<Row>? Rows { get; private init; }

    /// <summary>The value, such as that of no effect, that has a solid line.</summary>
    public double? Guide { get; init; }

    /// <summary>The values that have dashed lines.</summary>
    public IReadOnlyList<double> Limits { get; init; } = [];

    /// <summary>The only values that may have a tick, in order and with their labels, as for periods.</summary>
    public IReadOnlyList<(double At, string Label)>? Ticks { get; init; }

    /// <summary>Holds every finite value, with a margin.</summary>
    public static Scale Over(IEnumerable<double> values, bool isLog = false)
    {
        double[] places = [.. values.Select(value => isLog ? Math.Log(value) : value).Where(double.IsFinite)];
        (double least, double most) = places.Length > 0 ? (places.Min(), places.Max()) : (0, 0);
        double size = Math.Max(Math.Abs(least), Math.Abs(most));
        bool hasSpread = most - least > 1e-12 * (isLog ? 1 : size);
        double margin = hasSpread ? 0.04 * (most - least) : Math.Max(0.1 * size, isLog || size == 0 ? 1 : 0);
        return new Scale(least - margin, most + margin) { IsLog = isLog };
    }

    /// <summary>Holds the marks and the value of no effect, which has a line.</summary>
    public static Scale OfEffects(IEnumerable<Mark> marks, bool isRatio)
    {
        double none = isRatio ? 1 : 0;
        return Over(marks.SelectMany(mark => mark.Values).Append(none), isRatio) with { Guide = none };
    }

    /// <summary>Starts at zero, unless a value is negative.</summary>
    public static Scale FromZero(IEnumerable<double> values)
    {
        double[] all = [0, .. values.Where(double.IsFinite)];
        return all.Min() < 0 ? Over(all) with { Guide = 0 } : Over(all) with { Least = 0 };
    }

    public static Scale Of(IReadOnlyList<Row> rows) => new(0, rows[^1].At) { Rows = rows };

    /// <summary>A round distance of at least the given one: 1, 2 or 5 times a power of ten.</summary>
    public static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * ((double[])[1, 2, 5, 10]).First(factor => factor * power >= least * (1 - 1e-9));
    }

    /// <summary>Where a value is drawn. An endless interval runs off the axis.</summary>
    public double Place(double value) =>
        Math.Clamp(IsLog ? Math.Log(value) : value, Least - 50 * (Most - Least), Most + 50 * (Most - Least));

    /// <summary>The same axis between two values.</summary>
    /// <exception cref="IpsException">It has no such values. The message names <paramref name="option"/>.</exception>
    public Scale Between(double least, double most, string option)
    {
        if (IsLog && least <= 0)
        {
            throw new IpsException(
                $"{option}= is for a log axis here, so both limits must be positive, as in [0.5, 2]."
            );
        }

        (double At, string Label)[] ticks = [.. (Ticks ?? []).Where(tick => tick.At >= least && tick.At <= most)];
        return this with
        {
            Least = IsLog ? Math.Log(least) - 1e-12 : least,
            Most = IsLog ? Math.Log(most) + 1e-12 : most,
            Ticks = ticks.Length > 1 ? ticks : null,
        };
    }

    /// <summary>
    /// Round values for a log axis, among them 1, of which no two are closer than its length over
    /// <paramref name="most"/>.
    /// </summary>
    public double[] LogTicks(double most)
    {
        double gap = (Most - Least) / most;
        double[] Within(IEnumerable<double> values) =>
            [.. values.Where(value => Math.Log(value) >= Least && Math.Log(value) <= Most)];

        if (Most - Least < Math.Log(4))
        {
            double step = RoundStep(gap * Math.Exp(Most));
            double first = Math.Floor(Math.Exp(Least) / step);
            return Within(Enumerable.Range(0, (int)most + 3).Select(i => (first + i) * step));
        }

        double[][] patterns =
        [
            [1, 1.5, 2, 3, 5, 7],
            [1, 2, 3, 5],
            [1, 2, 5],
            [1, 3],
        ];
        bool Fits(double[] pattern) => pattern.Zip(pattern.Skip(1).Append(10), (a, b) => Math.Log(b / a)).Min() >= gap;
        double[] factors = Array.Find(patterns, Fits) ?? [1];
        int stride = (int)Math.Ceiling(gap / Math.Log(10));
        IEnumerable<int> powers = Enumerable.Range(-300, 601).Where(power => power % stride == 0);
        return Within(powers.SelectMany(power => factors.Select(factor => factor * Math.Pow(10, power))));
    }
}
