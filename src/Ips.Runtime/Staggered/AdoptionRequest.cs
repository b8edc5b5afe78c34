using Ips.Lang.Diagnostics;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Staggered;

/// <summary>What each row of a difference in differences is for.</summary>
internal enum Over
{
    Event,
    Cohort,
    Period,
    Cell,
}

/// <summary>The effect on the treated in each cell, averaged into rows and an overall effect.</summary>
/// <param name="Outcome">On the rows of the panel. The groups are those of the units.</param>
/// <param name="Over">What each row is for.</param>
/// <param name="Rows">Each row's key, and the cells that it averages.</param>
internal sealed record AdoptionRequest(
    double[] Outcome,
    Over Over,
    IReadOnlyList<(EstimateKey Key, CohortCell[] Cells)> Rows
) : EstimateRequest(Outcome, Population.Treated)
{
    /// <summary>With its terms on the rows of the panel.</summary>
    public OutcomeModel? Adjust { get; init; }

    /// <summary>The event times under this are those before any effect is allowed for.</summary>
    public double FirstExposed { get; init; }

    /// <summary>The units come in an order of their own.</summary>
    public override Matrix[] Columns => [];

    public override AdoptionRequest Take(int[] rows) => this with { Groups = Groups?.Take(rows) };

    /// <summary>The fits that it uses, each with the cells that it uses and under its trim and cap.</summary>
    public IEnumerable<(CellFit Shared, ArmWeighting Weighting)> InUse(CohortWeights weights, Compute compute)
    {
        HashSet<CohortCell> wanted = [.. Rows.SelectMany(row => row.Cells)];
        foreach (CellFit one in weights.Fits.Where(one => one.Cells.Any(wanted.Contains)))
        {
            // A trim leaves out only controls, so that the effect is still that on the whole cohort.
            int[] arms = one.Fit.Sample.Treatment;
            bool[]? kept =
                Filter.Trim > 0 && one.Fit.Score is { } score
                    ? [.. arms.Select((arm, unit) => arm == 1 || score.Values.Probability(unit, 0) >= Filter.Trim)]
                    : null;
            yield return (
                one with
                {
                    Cells = Array.FindAll(one.Cells, wanted.Contains),
                },
                new ArmWeighting(one.Fit, Population, new RowFilter { Cap = Filter.Cap, Chosen = kept }, compute)
            );
        }
    }

    /// <summary>The cell in use that has the fewest controls, and their number.</summary>
    public (CohortCell Cell, int Count) FewestControls(CohortWeights weights) =>
        InUse(weights, new Compute(1, default))
            .Select(one => (one.Shared.Cells[^1], Count: one.Weighting.ArmOfRow.AsSpan().Count(0)))
            .MinBy(one => one.Count);

    /// <summary>A group of the units, as one of a cell's own. Null if it lacks an arm there.</summary>
    public static Subgroup? Within(Subgroup group, CellFit shared, Adoption adoption) =>
        group.Label is null ? group
        : adoption.HasBothArms(shared.Cells[0], shared.Units.Where(group.Has))
            ? new Subgroup(group.Label, unit => group.Has(shared.Units[unit]))
        : null;

    /// <summary>The units in the cohorts that it averages, and those that are a control in any of its cells.</summary>
    public override ArmCount[] Count(ArmWeighting weighting, Subgroup group, double time)
    {
        bool[][] serves = [new bool[weighting.Sample.Count], new bool[weighting.Sample.Count]];
        foreach ((CellFit shared, ArmWeighting own) in InUse((CohortWeights)weighting.Fit, new Compute(1, default)))
        {
            foreach ((int place, int unit) in shared.Units.Index())
            {
                serves[own.ArmOfRow[place]][unit] |= own.IsKept(place) && group.Has(unit);
            }
        }

        return Array.ConvertAll(serves, units => new ArmCount(units.AsSpan().Count(true)));
    }

    /// <summary>In each group the overall effect, and then the rows.</summary>
    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        var weights = (CohortWeights)weighting.Fit;
        Subgroup[] groups = Groups.Each(Groups);
        MemoryBudget.Require(
            24.0 * groups.Length * Rows.Sum(row => row.Cells.Length + 1) * weights.Sample.Count,
            "The influence functions of so many cells",
            "Keep fewer rows with at=, or use fewer groups."
        );
        Dictionary<CohortCell, Estimate[]>[] changes = new CellChanges(this, weights, details, compute).In(groups);
        return groups.Zip(changes).SelectMany(pair => Averages(pair.First, pair.Second, weights, details));
    }

    /// <summary>
    /// Also tests that the rows before treatment are all zero, by F with each unit a cluster by default.
    /// </summary>
    public override EstimateSet Infer(EstimateSet set, Compute compute)
    {
        set = base.Infer(set, compute);
        double Pretrend(string? group)
        {
            int[] before = Vectors.Where(set.Rows.Count, j =>
                set.Rows[j].Key.Group == group && set.Rows[j].Key.At < FirstExposed
            );
            return before.Length == 0
                ? double.NaN
                : set.Test(before, JointTest.AllZero, compute, mostDegrees: set.Sampling.ClusterCount - 1);
        }

        return Over != Over.Event
            ? set
            : set with
            {
                Rows =
                [
                    .. set.Rows.Select(row =>
                        double.IsNaN(row.Key.At) ? row with { PretrendP = Pretrend(row.Key.Group) } : row
                    ),
                ],
            };
    }

    private IEnumerable<Quantity> Averages(
        Subgroup group,
        Dictionary<CohortCell, Estimate[]> changes,
        CohortWeights weights,
        FitDetails details
    )
    {
        (int[] cohortOf, double[] mass) = (weights.Adoption.Cohort, weights.Sample.Mass);
        Estimate Share(int cohort) =>
            Estimate.Mean(
                Vectors.Build(mass.Length, unit => cohortOf[unit] == cohort && group.Has(unit) ? 1 : 0),
                mass
            );

        Dictionary<int, Estimate> shares = weights.Adoption.Cohorts.ToDictionary(cohort => cohort, Share);
        Estimate OfCells(CohortCell[] cells, int arm) =>
            Estimate.Average(
                [.. cells.Select(cell => changes[cell][arm])],
                [.. cells.Select(cell => shares[cell.Cohort])]
            );

        // A bootstrap draw must give the rows of the sample. A group of the sample may lack some, and then has fewer.
        (EstimateKey Key, CohortCell[] Cells)[] rows =
        [
            .. Rows.Select(row => (row.Key, Cells: Array.FindAll(row.Cells, changes.ContainsKey)))
                .Where(row => row.Cells.Length > 0),
        ];
        CohortCell[][] after = [.. rows.Select(row => row.Cells).Where(cells => cells[0].IsAfter)];
        if (after.Length == 0)
        {
            throw new IpsException(
                $"No cohort{group.In} has controls after its treatment starts. A group needs both treated units "
                    + "and controls: merge it with another. For the effect on each cohort, use over=cohort."
            );
        }

        Estimate Overall(int arm) =>
            Over switch
            {
                Over.Cell => OfCells([.. after.SelectMany(cells => cells)], arm),
                Over.Cohort => Estimate.Average(
                    [.. after.Select(cells => OfCells(cells, arm))],
                    [.. after.Select(cells => shares[cells[0].Cohort])]
                ),
                _ => Estimate.Average([.. after.Select(cells => OfCells(cells, arm))], null),
            };

        if (Rows.Sum(row => row.Cells.Count(cell => !changes.ContainsKey(cell))) is > 0 and int lacking)
        {
            details.Notes.Add($"Left out{group.In}: {Wording.Count(lacking, "cell")} with no unit in one arm.");
        }

        yield return Quantity.Comparing(new EstimateKey(group.Label, 1), Overall(1), Overall(0), Contrast.Difference);
        foreach ((EstimateKey key, CohortCell[] cells) in rows)
        {
            yield return Quantity.Comparing(
                key with
                {
                    Group = group.Label,
                },
                OfCells(cells, 1),
                OfCells(cells, 0),
                Contrast.Difference
            );
        }
    }
}
