namespace Ips.Runtime.Weighting;

/// <summary>One arm's rows in an estimate, unweighted.</summary>
/// <param name="Rows">Those that are not trimmed and have an outcome.</param>
/// <param name="Events">For a time, the events up to the estimate's. For two values, the rows with the larger.</param>
/// <param name="AtRisk">At the estimate's time.</param>
internal sealed record ArmCount(int Rows, int? Events = null, int? AtRisk = null)
{
    /// <summary>The time at risk, summed over the rows, up to the estimate's time.</summary>
    public double? PersonTime { get; init; }

    /// <summary>Over imputed copies, to the nearest row.</summary>
    public static ArmCount Average(ArmCount[] copies)
    {
        int? Of(Func<ArmCount, int?> count) => copies.Average(count) is { } mean ? (int)Math.Round(mean) : null;

        return new ArmCount(Of(one => one.Rows)!.Value, Of(one => one.Events), Of(one => one.AtRisk))
        {
            PersonTime = copies.Average(one => one.PersonTime),
        };
    }
}
