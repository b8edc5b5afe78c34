using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Histories;

/// <summary>
/// Always being treated against never. m(u) is the weighted mean outcome in period u of the rows that have followed
/// an arm so far, which are those that the filter chooses.
/// </summary>
/// <param name="Outcome">For a risk, 1 on the row where the event ends a unit.</param>
/// <param name="Period">Each row's, from 0 for the first.</param>
/// <param name="Times">Each period's time.</param>
/// <param name="At">The periods that are asked for.</param>
internal sealed record SustainedRequest(double[] Outcome, int[] Period, double[] Times, int[] At)
    : EstimateRequest(Outcome, Population.Everyone)
{
    /// <summary>Whether an arm's value at t is 1 − Π (1 − m(u)) over u ≤ t, and not m(t).</summary>
    public bool IsRisk { get; init; }

    public Contrast Contrast { get; init; } = Contrast.Difference;

    /// <summary>Its rows always have clusters, which have an order of their own.</summary>
    public override Matrix[] Columns => [];

    public override SustainedRequest Take(int[] rows) =>
        (SustainedRequest)base.Take(rows) with
        {
            Period = Vectors.Take(Period, rows),
        };

    public override ArmWeighting Weighting(WeightFit fit, Compute compute) =>
        base.Weighting(((HistoryWeights)fit).Unstabilised, compute);

    /// <summary>An arm's rows are its units at the start, and those at risk the ones that still follow it.</summary>
    public override ArmCount[] Count(ArmWeighting weighting, Subgroup group, double time)
    {
        int period = Array.IndexOf(Times, time);
        (int[] starting, int[] events, int[] following) = (new int[2], new int[2], new int[2]);
        int[] arms = weighting.ArmOfRow;
        for (int row = 0; row < Period.Length; row++)
        {
            if (Period[row] <= period && Filter.IsChosen(row) && group.Has(row))
            {
                starting[arms[row]] += Period[row] == 0 ? 1 : 0;
                events[arms[row]] += Outcome[row] == 1 ? 1 : 0;
                following[arms[row]] += Period[row] == period ? 1 : 0;
            }
        }

        ArmCount Of(int arm) =>
            IsRisk
                ? new ArmCount(starting[arm], events[arm], following[arm])
                : new ArmCount(following[arm], null, following[arm]);

        return [Of(0), Of(1)];
    }

    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        MemoryBudget.Require(
            16.0 * Groups.Each(Groups).Length * At.Length * Period.Length,
            "The influence functions of so many estimates",
            "Give fewer periods in at=."
        );
        foreach (Subgroup group in Groups.Each(Groups))
        {
            (Func<int, Estimate> never, Func<int, Estimate> always) = (
                Curve(weighting, 0, group),
                Curve(weighting, 1, group)
            );
            foreach (int period in At)
            {
                compute.Report("effect");
                var quantity = Quantity.Comparing(
                    new EstimateKey(group.Label, 1, At: Times[period]),
                    always(period),
                    never(period),
                    Contrast
                );
                yield return IsRisk ? quantity with { Size = 1 } : quantity;
            }
        }
    }

    private Func<int, Estimate> Curve(ArmWeighting weighting, int arm, Subgroup group)
    {
        Weights weights = weighting.UsableArm(arm, group);
        (double[] share, double[] mean) = (new double[Times.Length], new double[Times.Length]);
        (int[] period, double[] outcome) = (Vectors.On(Period, weights.Rows), Vectors.On(Outcome, weights.Rows));
        for (int row = 0; row < period.Length; row++)
        {
            share[period[row]] += weights.OwnShares[row];
            mean[period[row]] += weights.OwnShares[row] * outcome[row];
        }

        mean = Vectors.Build(mean.Length, u => share[u] > 0 ? mean[u] / share[u] : double.NaN);
        return t =>
        {
            int[] used = IsRisk ? Vectors.Indices(t + 1) : [t];
            string whose = $"the {(arm == 1 ? "always" : "never")} treated{group.In}";
            if (Array.FindAll(used, u => double.IsNaN(mean[u])) is [int empty, ..])
            {
                throw new IpsException(
                    $"At time {Wording.Number(Times[empty])} there is no unit left among {whose}. "
                        + "Give earlier times in at=, or use regress."
                );
            }

            double Surviving(int except) =>
                used.Where(u => u != except).Aggregate(1.0, (product, u) => product * (1 - mean[u]));

            double value = IsRisk ? 1 - Surviving(-1) : mean[t];
            Contrast.Require(value, () => $"{whose} at {Wording.Number(Times[t])}");
            return new Estimate(value, () =>
            {
                // The slope in m(u), over the period's share of the weight.
                double[] slopes = Vectors.Spread(
                    Array.ConvertAll(used, u => (IsRisk ? Surviving(u) : 1) / share[u]),
                    used,
                    Times.Length
                );
                return weights.InfluenceOf(
                    Vectors.Build(period.Length, row =>
                        slopes[period[row]] == 0 ? 0 : slopes[period[row]] * (outcome[row] - mean[period[row]])
                    )
                );
            });
        };
    }
}
