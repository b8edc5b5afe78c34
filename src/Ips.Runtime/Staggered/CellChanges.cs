using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Staggered;

/// <summary>
/// In each cell, the mean of Y_t − Y_b for the cohort and, without treatment, as its controls show it.
/// </summary>
internal sealed class CellChanges(AdoptionRequest request, CohortWeights weights, FitDetails details, Compute compute)
{
    private Adoption Adoption => weights.Adoption;

    /// <summary>For each group, the control's change and then the cohort's, in each cell that has both.</summary>
    public Dictionary<CohortCell, Estimate[]>[] In(Subgroup[] groups)
    {
        (CellFit Shared, ArmWeighting Weighting)[] fits = [.. request.InUse(weights, compute.Serial)];
        var found = new List<(int Group, CohortCell Cell, Estimate[] Arms)>[fits.Length];
        var aliased = new List<string>[fits.Length];
        int done = 0;
        compute.For(fits.Length, j =>
        {
            (found[j], aliased[j]) = ([], []);
            foreach (CohortCell cell in fits[j].Shared.Cells)
            {
                found[j].AddRange(OfCell(cell, fits[j].Shared, fits[j].Weighting, groups, aliased[j]));
            }

            compute.Report("cells", Interlocked.Increment(ref done) / (double)fits.Length);
        });
        details.AliasedTerms = [.. aliased.SelectMany(terms => terms).Distinct()];
        return
        [
            .. groups.Select(
                (_, g) =>
                    found
                        .SelectMany(cells => cells)
                        .Where(one => one.Group == g)
                        .ToDictionary(one => one.Cell, one => one.Arms)
            ),
        ];
    }

    private List<(int, CohortCell, Estimate[])> OfCell(
        CohortCell cell,
        CellFit shared,
        ArmWeighting weighting,
        Subgroup[] groups,
        List<string> aliased
    )
    {
        (int[] now, int[] before) = (
            Vectors.Take(Adoption.RowAt[cell.Period], shared.Units),
            Vectors.Take(Adoption.RowAt[cell.Base], shared.Units)
        );
        double[] change = Vectors.Build(now.Length, unit => request.Outcome[now[unit]] - request.Outcome[before[unit]]);
        OutcomeModel? adjust = request.Adjust?.Take(before);

        // A term that does not vary in the cell is dropped. One that the controls alone lack is a trouble.
        adjust = adjust?.Within(_ => true, weighting.Sample, compute.Serial);
        var effect = new EffectRequest(new Mean(), request.Population, change, [double.NaN])
        {
            Adjust = adjust,
            Filter = weighting.Filter,
        };
        List<(int, CohortCell, Estimate[])> found = [];
        try
        {
            var estimator = ArmEstimator.Of(weighting, effect, compute.Serial);
            foreach ((int g, Subgroup group) in groups.Index())
            {
                if (AdoptionRequest.Within(group, shared, Adoption) is { } own)
                {
                    found.Add(
                        (
                            g,
                            cell,
                            [
                                .. Enumerable
                                    .Range(0, 2)
                                    .Select(arm => OnAllUnits(estimator.Arm(arm, own)(double.NaN), shared.Units)),
                            ]
                        )
                    );
                }
            }

            aliased.AddRange(estimator.AliasedTerms());
            return found;
        }
        catch (IpsException error)
        {
            throw new IpsException($"The effect for {Adoption.Name(cell)} cannot be estimated. {error.Message}");
        }
    }

    /// <summary>A cell's own masses sum to 1, so on all the units its influence is over their share.</summary>
    private Estimate OnAllUnits(Estimate ofCell, int[] units)
    {
        double[]? influence = null;
        if (details.IsWanted)
        {
            double share = Vectors.Sum(Vectors.Take(weights.Sample.Mass, units));
            influence = Vectors.Spread(
                Array.ConvertAll(ofCell.Influence!, psi => psi / share),
                units,
                weights.Sample.Count
            );
        }

        return new Estimate(ofCell.Value, () => influence);
    }
}
