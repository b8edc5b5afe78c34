using Ips.Runtime.Events;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>Something to estimate under one model's weights, in numbers.</summary>
/// <param name="Outcome">On the model's rows, with 0 where it is missing.</param>
/// <param name="Population">Whom the weights imitate.</param>
internal abstract record EstimateRequest(double[] Outcome, Population Population)
{
    /// <summary>When the outcome is a time: its entries and events.</summary>
    public FollowUp? FollowUp { get; init; }

    public Groups? Groups { get; init; }

    public RowFilter Filter { get; init; } = new();

    public Uncertainty Uncertainty { get; init; } = new();

    /// <summary>Its data, for ordering rows. Seeded draws depend on this order.</summary>
    public abstract Matrix[] Columns { get; }

    /// <summary>What came later to <see cref="Columns"/>, and so orders only rows that are otherwise alike.</summary>
    protected Matrix[] LaterColumns =>
        [
            .. new[]
            {
                FollowUp?.Entry,
                FollowUp?.Competing,
                Filter.Chosen?.Select(chosen => chosen ? 1.0 : 0).ToArray(),
            }
                .OfType<double[]>()
                .Select(Matrix.Over),
        ];

    /// <summary>
    /// Its estimates, in the order that results show. They are made as they are read, and fill in the details.
    /// </summary>
    public abstract IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute);

    public virtual EstimateRequest Take(int[] rows) =>
        this with
        {
            Outcome = Vectors.Take(Outcome, rows),
            FollowUp = FollowUp?.Take(rows),
            Groups = Groups?.Take(rows),
            Filter = Filter.Take(rows),
        };

    public virtual ArmWeighting Weighting(WeightFit fit, Compute compute) => new(fit, Population, Filter, compute);

    /// <summary>The outcomes of a group that are present.</summary>
    public double[] OutcomesOf(Subgroup group) =>
        group == Subgroup.All && Filter is { Observed: null, Chosen: null }
            ? Outcome
            : Vectors.Take(Outcome, group.Where(Outcome.Length, row => Filter.IsChosen(row) && Filter.IsPresent(row)));

    /// <summary>
    /// Each arm's counts in a group. <paramref name="time"/> is NaN for the whole of follow-up, or where there is none.
    /// </summary>
    public virtual ArmCount[] Count(ArmWeighting weighting, Subgroup group, double time)
    {
        double? yes = FollowUp is null ? YesValue() : null;
        (int arms, int[] armOfRow) = (weighting.Sample.Arms, weighting.ArmOfRow);
        (int[] rows, int[] events, int[] atRisk) = (new int[arms], new int[arms], new int[arms]);
        double[] spent = new double[arms];
        foreach (int row in group.Where(Outcome.Length, weighting.IsUsed))
        {
            double end = Outcome[row] > time ? time : Outcome[row];
            spent[armOfRow[row]] += Math.Max(0, end - (FollowUp?.Entry?[row] ?? 0));
            bool hasEvent = FollowUp is null ? Outcome[row] == yes : FollowUp.Event[row] == 1 && !(Outcome[row] > time);
            rows[armOfRow[row]]++;
            events[armOfRow[row]] += hasEvent ? 1 : 0;
            atRisk[armOfRow[row]] += Outcome[row] >= time && !(FollowUp?.Entry?[row] >= time) ? 1 : 0;
        }

        bool hasEvents = FollowUp is not null || yes is not null;
        return
        [
            .. rows.Select(
                (count, arm) =>
                    new ArmCount(count, hasEvents ? events[arm] : null, double.IsNaN(time) ? null : atRisk[arm])
                    {
                        PersonTime = FollowUp is null ? null : spent[arm],
                    }
            ),
        ];
    }

    public EstimateSet Run(ArmWeighting weighting, FitDetails details, Repeater repeater, Compute compute)
    {
        Bootstrap? Draws(EstimateKey[] keys) =>
            Uncertainty.Draws > 0 ? Resample(weighting.Fit, keys, repeater, compute) : null;

        EstimateSet set = Measurement.Of(Quantities(weighting, details, compute), weighting.Sample.Sampling, Draws);
        MemoryBudget.Reclaim(weighting.Sample.Count);
        return Infer(set, compute);
    }

    /// <summary>Adds what takes several estimates at once: bands and joint tests.</summary>
    public virtual EstimateSet Infer(EstimateSet set, Compute compute) =>
        (Uncertainty.IsUniform ? set.WithBands(Uncertainty, compute) : set).WithTests(compute);

    /// <summary>The larger of an outcome's two values, or null if it has more.</summary>
    private double? YesValue() =>
        Outcome.Where((_, row) => Filter.IsChosen(row) && Filter.IsPresent(row)).Distinct().Take(3).ToArray() switch
        {
            [double one, double other] => Math.Max(one, other),
            [0 or 1] => 1,
            _ => null,
        };

    /// <summary>Resamples clusters, and fits the weights again in each draw.</summary>
    private Bootstrap Resample(WeightFit fit, EstimateKey[] keys, Repeater repeater, Compute compute)
    {
        int[][] clusters = fit.Sample.Clusters(Columns);
        (double[], bool) Redo(RandomStream random, Compute serial)
        {
            Resample draw = fit.Sample.Sampling.Draw(clusters, random);
            (WeightFit again, EstimateRequest drawn) = (fit.Refit(draw, serial), Take(draw.Rows));
            Quantity[] all =
            [
                .. drawn.Quantities(drawn.Weighting(again, serial), new FitDetails { IsWanted = false }, serial),
            ];
            return all.Select(one => one.Key).SequenceEqual(keys)
                ? (Measurement.Flatten(all), again.Converged)
                : throw new IpsException("The draw lacks a small cohort or group, and so one of the estimates.");
        }

        return Bootstrap.Of(Redo, Uncertainty, repeater, compute);
    }
}
