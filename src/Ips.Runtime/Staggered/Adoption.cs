using Ips.Runtime.Numerics;

namespace Ips.Runtime.Staggered;

/// <summary>One comparison of difference in differences: a cohort, in one period against a base period.</summary>
internal sealed record CohortCell(int Cohort, int Period, int Base)
{
    public bool IsAfter => Period >= Cohort;
}

/// <summary>
/// Units that start treatment at different times (Callaway and Sant'Anna 2021). Periods are numbered from 0.
/// </summary>
/// <param name="Cohort">Each unit's first treated period, or <see cref="Never"/>.</param>
/// <param name="RowAt">By period and then unit, its row of the covariates and outcomes, or −1.</param>
/// <param name="Periods">Their labels.</param>
internal sealed record Adoption(int[] Cohort, int[][] RowAt, IReadOnlyList<string> Periods)
{
    public const int Never = int.MaxValue;

    /// <summary>Whether later cohorts are controls too.</summary>
    public bool ComparesNotYet { get; init; }

    /// <summary>Whether a period before treatment is set against the one before it.</summary>
    public bool HasVaryingBase { get; init; }

    /// <summary>δ, in periods.</summary>
    public int Anticipation { get; init; }

    /// <summary>One unit of each cohort, as in "county '17'", for errors to name.</summary>
    public required IReadOnlyDictionary<int, string> Examples { get; init; }

    public IEnumerable<int> Cohorts => Cohort.Where(cohort => cohort != Never).Distinct().Order();

    public IEnumerable<CohortCell> Cells =>
        from cohort in Cohorts
        from period in Enumerable.Range(0, Periods.Count)
        let reference = HasVaryingBase && period <= LastClean(cohort) ? period - 1 : LastClean(cohort)
        where reference >= 0 && reference != period
        select new CohortCell(cohort, period, reference);

    public int LastClean(int cohort) => cohort - 1 - Anticipation;

    /// <summary>The cohort and its controls that have a row in both periods.</summary>
    public int[] UnitsOf(CohortCell cell)
    {
        int lastExposed = ComparesNotYet ? Math.Max(cell.Period, cell.Base) + Anticipation : Never - 1;
        (int[] now, int[] before) = (RowAt[cell.Period], RowAt[cell.Base]);
        return Vectors.Where(Cohort.Length, unit =>
            (Cohort[unit] == cell.Cohort || Cohort[unit] > lastExposed) && now[unit] >= 0 && before[unit] >= 0
        );
    }

    public bool HasBothArms(CohortCell cell, IEnumerable<int> units) =>
        units.Any(unit => Cohort[unit] == cell.Cohort) && units.Any(unit => Cohort[unit] != cell.Cohort);

    public string Name(CohortCell cell) =>
        $"cohort {Periods[cell.Cohort]} in {Periods[cell.Period]} against {Periods[cell.Base]}";

    public Adoption Take(int[] units) =>
        this with
        {
            Cohort = Vectors.Take(Cohort, units),
            RowAt = Array.ConvertAll(RowAt, rows => Vectors.Take(rows, units)),
        };
}
