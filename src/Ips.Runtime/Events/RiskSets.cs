using Ips.Runtime.Numerics;

namespace Ips.Runtime.Events;

/// <summary>
/// The share c_is of row i that is in the risk set of event s, as sums over either index. It is 1 while the row is at
/// risk in the event's stratum, and G(u−)/G(T−) after a competing event. With Efron's ties, the j-th (from 0) of m tied
/// events sees only 1 − j/m of each of those m rows. Rows and events are in the cohort's order.
/// </summary>
internal sealed class RiskSets
{
    private readonly Spans spans;
    private readonly Lingering? lingering;

    /// <summary>Each event's step, and the number m of events at each step.</summary>
    private readonly int[] stepOf,
        tied;

    /// <summary>Efron's j/m for each event. Null with Breslow's ties, or with no ties.</summary>
    private readonly double[]? removed;

    /// <summary>With no ties and no strata, event s is at step s.</summary>
    private readonly bool eventsAreSteps;

    public RiskSets(Cohort cohort, int[]? strata, bool efron)
    {
        Cohort = cohort;
        bool[] isEvent = Array.ConvertAll(cohort.Endings, ending => ending == Ending.Event);
        Events = Vectors.Where(cohort.Count, i => isEvent[i]);
        var steps = Steps.Of(cohort, isEvent, strata is null ? null : Vectors.Take(strata, cohort.Rows));
        spans = new Spans(steps.First, steps.End, steps.Count);
        stepOf = Array.ConvertAll(Events, i => steps.End[i] - 1);
        eventsAreSteps = strata is null && steps.Count == Events.Length;

        tied = new int[steps.Count];
        int[] place = Array.ConvertAll(stepOf, k => tied[k]++);
        if (efron && steps.Count < Events.Length)
        {
            removed = Vectors.Build(Events.Length, s => (double)place[s] / tied[stepOf[s]]);
        }

        EventWeights = MeanOverTies(Vectors.Take(cohort.Weights, Events));
        Blocks = spans.Blocks();
        if (Array.Exists(cohort.Endings, ending => ending == Ending.Competing))
        {
            lingering = new Lingering(cohort, steps);
            for (int i = 0; i < cohort.Count; i++)
            {
                Blocks[i] = cohort.Endings[i] == Ending.Competing ? 0 : Blocks[i];
            }
        }

        BlockCount = Blocks.Max() + 1;
    }

    public Cohort Cohort { get; }

    /// <summary>The row of each event.</summary>
    public int[] Events { get; }

    /// <summary>
    /// w̄: each event carries the mean weight of those tied with it. Under Breslow's ties that changes no sum.
    /// </summary>
    public double[] EventWeights { get; }

    /// <summary>Each row's block, or −1 if it is in no risk set. Rows of different blocks never share one.</summary>
    public int[] Blocks { get; }

    public int BlockCount { get; }

    /// <summary>Σ_i c_is x_i, for each event s.</summary>
    public void SumOverRows(ReadOnlySpan<double> ofRows, Span<double> sums)
    {
        using var scratch = new Scratchpad(1, tied.Length, 1);
        Span<double> ofSteps = scratch.Matrices[0].Column(0);
        spans.SumOverRows(ofRows, ofSteps);
        lingering?.AddOverRows(ofRows, ofSteps);
        for (int s = 0; s < Events.Length; s++)
        {
            sums[s] = ofSteps[stepOf[s]];
        }

        if (removed is not null)
        {
            ofSteps.Clear();
            for (int s = 0; s < Events.Length; s++)
            {
                ofSteps[stepOf[s]] += ofRows[Events[s]];
            }

            for (int s = 0; s < Events.Length; s++)
            {
                sums[s] -= removed[s] * ofSteps[stepOf[s]];
            }
        }
    }

    /// <summary>Σ_s c_is y_s, for each row i.</summary>
    public double[] SumOverEvents(double[] ofEvents)
    {
        ReadOnlySpan<double> ofSteps = SumOverTies(ofEvents);
        double[] sums = GC.AllocateUninitializedArray<double>(Cohort.Count);
        spans.SumOverSteps(ofSteps, sums);
        lingering?.AddOverSteps(ofSteps, sums);
        if (removed is not null)
        {
            ReadOnlySpan<double> unseen = SumOverTies(Vectors.Times(removed, ofEvents));
            for (int s = 0; s < Events.Length; s++)
            {
                sums[Events[s]] -= unseen[stepOf[s]];
            }
        }

        return sums;
    }

    /// <summary>
    /// Adds factor × Σ_i Σ_s x_i y_s ∂c_is/∂W. The shares move with the weights only through Fine and Gray's G.
    /// </summary>
    public void AddInfluenceOfShares(Span<double> influence, ReadOnlySpan<double> ofRows, double[] ofEvents, int factor)
    {
        if (lingering is not null)
        {
            Vectors.AddTo(influence, lingering.Influence(ofRows, SumOverTies(ofEvents)), factor);
        }
    }

    /// <summary>For each event, the mean of a value over the events of its time and stratum.</summary>
    public double[] MeanOverTies(ReadOnlySpan<double> ofEvents)
    {
        ReadOnlySpan<double> sums = SumOverTies(ofEvents);
        double[] means = GC.AllocateUninitializedArray<double>(stepOf.Length);
        for (int s = 0; s < means.Length; s++)
        {
            means[s] = sums[stepOf[s]] / tied[stepOf[s]];
        }

        return means;
    }

    /// <summary>For each step, the sum of a value over its events.</summary>
    private ReadOnlySpan<double> SumOverTies(ReadOnlySpan<double> ofEvents)
    {
        if (eventsAreSteps)
        {
            return ofEvents;
        }

        double[] sums = new double[tied.Length];
        for (int s = 0; s < ofEvents.Length; s++)
        {
            sums[stepOf[s]] += ofEvents[s];
        }

        return sums;
    }
}
