using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Checks;

/// <summary>
/// The mean of a column among compliers, always-takers and never-takers, with no defiers (Abadie 2003).
/// </summary>
internal static class ComplierProfile
{
    public static IReadOnlyList<string> Kinds { get; } = ["compliers", "always-takers", "never-takers"];

    /// <summary>
    /// For each kind, its share of the group and the columns' means. A kind that no row shows has NaN means.
    /// </summary>
    public static (Measured Share, Measured[] Means)[] Of(
        WeightFit fit,
        IReadOnlyList<double[]> columns,
        Subgroup group,
        Compute compute
    )
    {
        (double[] mass, SamplingDesign sampling) = (fit.Sample.Mass, fit.Sample.Sampling);
        Measured Measure(Estimate estimate) => new(estimate.Value, sampling.StandardError(estimate.Influence));

        var everyone = new Weights(RowVariable.Fixed(Vectors.Filled(mass.Length, 1)).Where(group.Has), mass);
        (Measured, Measured[]) OfKind(RowVariable kind)
        {
            RowVariable weight = kind.Where(group.Has);
            var weights = new Weights(weight, mass);
            Measured MeanOf(double[] column)
            {
                // A row with no value counts for nothing in that column.
                var present = column.Any(double.IsNaN)
                    ? new Weights(weight.Where(row => !double.IsNaN(column[row])), mass)
                    : weights;
                return present.AreUsable
                    ? Measure(
                        present.Average(RowVariable.Fixed(Array.ConvertAll(column, x => double.IsNaN(x) ? 0 : x)))
                    )
                    : new(double.NaN, double.NaN);
            }

            return (Measure(everyone.Average(weight)), [.. columns.Select(MeanOf)]);
        }

        (RowVariable always, RowVariable never) = ComplierWeight.NonCompliers(fit, compute);
        return [OfKind(ComplierWeight.Kappa(fit, compute)), OfKind(always), OfKind(never)];
    }
}
