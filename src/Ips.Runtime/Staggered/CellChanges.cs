using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Learners;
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
        string[][] aliased = new string[fits.Length][];
        int done = 0;
        compute.For(fits.Length, j =>
        {
            (CellFit shared, ArmWeighting weighting) = fits[j];
            int[] before = Vectors.Take(Adoption.RowAt[shared.Cells[0].Base], shared.Units);
            OutcomeModel? adjust = request.Adjust?.Take(before);
            if (adjust is not (null or CrossFittedModel))
            {
                adjust = new ControlRegression(adjust.Terms, weighting.Sample, compute.Serial);
            }

            aliased[j] = (adjust as ControlRegression)?.Lacking ?? [];
            found[j] = [.. shared.Cells.SelectMany(cell => OfCell(cell, shared, weighting, adjust, groups))];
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
        OutcomeModel? adjust,
        Subgroup[] groups
    )
    {
        (int[] now, int[] before) = (
            Vectors.Take(Adoption.RowAt[cell.Period], shared.Units),
            Vectors.Take(Adoption.RowAt[cell.Base], shared.Units)
        );
        double[] change = Vectors.Build(now.Length, unit => request.Outcome[now[unit]] - request.Outcome[before[unit]]);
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
                    Estimate Change(int arm) => OnAllUnits(estimator.Arm(arm, own)(double.NaN), shared.Units);

                    found.Add((g, cell, [Change(0), Change(1)]));
                }
            }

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
        if (!details.IsWanted)
        {
            return Estimate.WithNoInfluence(ofCell.Value);
        }

        double share = Vectors.Sum(Vectors.Take(weights.Sample.Mass, units));
        double[] influence = Vectors.Spread(
            Array.ConvertAll(ofCell.Influence!, psi => psi / share),
            units,
            weights.Sample.Count
        );
        return new Estimate(ofCell.Value, () => influence);
    }
}
