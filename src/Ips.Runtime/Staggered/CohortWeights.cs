using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Staggered;

/// <summary>The weights of the cells that have one cohort, base period and set of units.</summary>
/// <param name="Cells">Those cells.</param>
/// <param name="Units">Their units.</param>
/// <param name="Fit">On those units, with the cohort as the treated arm.</param>
internal sealed record CellFit(CohortCell[] Cells, int[] Units, WeightFit Fit);

/// <summary>A fit for each cell of a staggered adoption. Its sample's rows are the units.</summary>
internal sealed class CohortWeights : WeightFit
{
    private readonly Sample rows;
    private readonly Func<Sample, Compute, WeightFit> fitCell;

    /// <summary>
    /// <paramref name="rows"/> has the covariates of every unit and period. A cell that lacks an arm is left out.
    /// </summary>
    public CohortWeights(
        Sample units,
        Adoption adoption,
        Sample rows,
        ScoreOptions options,
        Func<Sample, Compute, WeightFit> fitCell,
        Compute compute
    )
    {
        (Sample, Adoption, this.rows, Options, this.fitCell) = (units, adoption, rows, options, fitCell);
        (CohortCell[] Cells, int[] Units)[] shared = [.. Shared(adoption)];
        var fits = new CellFit[shared.Length];
        var failures = new IpsException?[shared.Length];
        int done = 0;
        compute.For(fits.Length, j =>
        {
            try
            {
                fits[j] = Fit(shared[j].Cells, shared[j].Units, fits.Length > 1 ? compute.Serial : compute);
            }
            catch (IpsException error)
            {
                CohortCell cell = shared[j].Cells[^1];
                failures[j] = new IpsException(
                    $"The weights for {adoption.Name(cell)} cannot be fitted. {error.Message} "
                        + $"Or leave out that cohort, which has {adoption.Examples[cell.Cohort]}, with subset=."
                );
            }

            compute.Report("cells", Interlocked.Increment(ref done) / (double)fits.Length);
        });

        // The first in order, so that the error does not depend on the threads.
        Fits = failures.OfType<IpsException>().FirstOrDefault() is { } failure ? throw failure : fits;
    }

    public override Sample Sample { get; }

    public override ScoreOptions Options { get; }

    public override UsableColumns Columns =>
        new(Vectors.Indices(rows.Design.Columns), Vectors.Indices((rows.Balance ?? rows.Design).Columns));

    public override int Steps => Fits.Max(one => one.Fit.Steps);

    public override Approximation? Approximation =>
        Fits.Select(one => one.Fit.Approximation).MaxBy(kernel => kernel?.Size);

    public Adoption Adoption { get; }

    public CellFit[] Fits { get; }

    /// <summary>The cells that have both arms, by the units that they share.</summary>
    public static IEnumerable<(CohortCell[] Cells, int[] Units)> Shared(Adoption adoption)
    {
        foreach (var alike in adoption.Cells.GroupBy(cell => (cell.Cohort, cell.Base)))
        {
            List<(List<CohortCell> Cells, int[] Units)> sets = [];
            foreach (CohortCell cell in alike)
            {
                int[] units = adoption.UnitsOf(cell);
                if (sets.Find(set => set.Units.AsSpan().SequenceEqual(units)).Cells is { } same)
                {
                    same.Add(cell);
                }
                else if (adoption.HasBothArms(cell, units))
                {
                    sets.Add(([cell], units));
                }
            }

            foreach ((List<CohortCell> cells, int[] units) in sets)
            {
                yield return ([.. cells], units);
            }
        }
    }

    public override RowVariable InOwnArm(Population population, Compute compute) => throw NoRowWeights();

    public static IpsException NoRowWeights() =>
        new(
            "A model with design=did has weights for each cohort and period, and none for a row. See them with balance."
        )
        {
            IsPermanent = true,
        };

    public override WeightFit Refit(Resample draw, Compute compute) =>
        new CohortWeights(Sample.Take(draw), Adoption.Take(draw.Rows), rows, Options, fitCell, compute);

    private CellFit Fit(CohortCell[] cells, int[] units, Compute compute)
    {
        int[] atBase = Vectors.Take(Adoption.RowAt[cells[0].Base], units);
        double[] mass = Vectors.Take(Sample.Mass, units);
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        Sample cell = rows with
        {
            Design = rows.Design.TakeRows(atBase),
            Balance = rows.Balance?.TakeRows(atBase),
            Treatment = Array.ConvertAll(units, unit => Adoption.Cohort[unit] == cells[0].Cohort ? 1 : 0),
            Sampling = new SamplingDesign(mass),
        };
        WeightFit fit = fitCell(cell, compute);
        return fit.Converged && fit.Score?.Solution.IsIdentified != false
            ? new CellFit(cells, units, fit)
            : throw new IpsException(
                $"The score did not converge on its {Wording.Count(cell.Treatment.Sum(), "treated unit")}. "
                    + "Use fewer terms, or another method=."
            );
    }
}
