using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>When each row was watched, and how that ended. A row is at risk at u when entry &lt; u ≤ T.</summary>
/// <param name="Entry">
/// Before the row's time. With none, rows are at risk from the start, so events at time 0 count.
/// </param>
/// <param name="Time">T. Two times are tied only when they are equal.</param>
/// <param name="Event">1 where the row ends in the event, and otherwise 0.</param>
/// <param name="Competing">1 where it ends in a competing event, and otherwise 0. No row has both.</param>
internal sealed record FollowUp(double[]? Entry, double[] Time, double[] Event, double[]? Competing)
{
    private readonly Lazy<Cohort> sorted = new(() => Cohort.Sort(Entry, Time, Event, Competing));

    // These cannot be replaced by `with`, which would keep the old sort.
    public double[]? Entry { get; } = Entry;

    public double[] Time { get; } = Time;

    public double[] Event { get; } = Event;

    public double[]? Competing { get; } = Competing;

    public FollowUp Take(int[] rows) =>
        new(
            Entry is null ? null : Vectors.Take(Entry, rows),
            Vectors.Take(Time, rows),
            Vectors.Take(Event, rows),
            Competing is null ? null : Vectors.Take(Competing, rows)
        );

    /// <summary>The rows that have weight, by increasing time. Every call shares one sort.</summary>
    public Cohort Weighted(double[] weights) => sorted.Value.Weighted(weights);
}
