namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// Times that differ only by rounding, as those computed by <c>age_out - age_in</c> do, are one time.
/// </summary>
internal static class TiedTimes
{
    /// <summary>As a share of the mean absolute time. R's survival package has the same figure.</summary>
    private const double Near = 1.5e-8;

    /// <summary>
    /// Chains near neighbours, and gives each column with every chain as one time: a point of <paramref name="at"/> if
    /// it has one, and otherwise its smallest.
    /// </summary>
    public static double[][] Merge(double[][] columns, double[] at)
    {
        double[] sorted = [.. columns.SelectMany(times => times), .. at];
        double near = Near * columns.SelectMany(times => times).Average(Math.Abs);
        Array.Sort(sorted);
        Dictionary<double, double> merged = [];
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            for (end = first + 1; end < sorted.Length && sorted[end] - sorted[end - 1] < near; end++) { }

            if (sorted[end - 1] > sorted[first])
            {
                double[] chain = sorted[first..end];
                double time = chain.FirstOrDefault(at.Contains, chain[0]);
                Array.ForEach(chain, one => merged[one] = time);
            }
        }

        return merged.Count == 0
            ? columns
            : Array.ConvertAll(columns, times => Array.ConvertAll(times, time => merged.GetValueOrDefault(time, time)));
    }
}
