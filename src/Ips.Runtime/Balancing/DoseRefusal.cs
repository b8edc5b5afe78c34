using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// Says why no weights make a dose uncorrelated with the design, looking for the plainest cause first.
/// </summary>
internal sealed class DoseRefusal(Covariates x, double[] dose, double[] mass)
{
    private readonly (double Mean, double Variance) whole = Descriptive.Moments(dose, mass);

    public IpsException Explain(Tilt failed, int moments, Compute compute)
    {
        int[] columns = [.. x.Varying.OrderByDescending(Correlation)];
        string cause = columns
            .Where(x.IsIndicator)
            .Select(j => Narrow(j, 1, moments) ?? Narrow(j, 0, moments))
            .OfType<string>()
            .FirstOrDefault()
            ?? OutOfReach(columns, failed, compute);
        string fewer = moments > 1 ? "try moments=1, " : "";
        return new IpsException(
            $"No weights can make the dose uncorrelated with the covariates: {cause}. "
                + $"Merge a rare category or leave its rows out with keep, remove the term, {fewer}or use method=mle."
        );
    }

    /// <summary>In size, and times the dose's standard deviation.</summary>
    private double Correlation(int column)
    {
        double[] centred = Vectors.Build(dose.Length, i => mass[i] * (dose[i] - whole.Mean));
        return Math.Abs(Vectors.Dot(centred, x.Design.Column(column))) / x.Deviation(column);
    }

    /// <summary>
    /// A category must get everyone's mean dose m, and a dose within [low, high] has a variance of at most (high − m)(m
    /// − low).
    /// </summary>
    private string? Narrow(int column, int value, int moments)
    {
        double[] own = Vectors.Take(dose, Vectors.Where(dose.Length, i => mass[i] > 0 && x.Design[i, column] == value));
        (double low, double high) = (own.Min(), own.Max());
        double room = (high - whole.Mean) * (whole.Mean - low);
        if (room >= (moments > 1 ? whole.Variance : 0))
        {
            return null;
        }

        string range = low == high ? $"is always {Show(low)}" : $"runs only from {Show(low)} to {Show(high)}";
        string wanted =
            room < 0 ? $"mean of {Show(whole.Mean)}" : $"standard deviation of {Show(Math.Sqrt(whole.Variance))}";
        return $"in the {Wording.Count(own.Length, "row")} where {Wording.Quote(x.Names[column])} is {value} it {range}, "
            + $"which cannot give everyone's {wanted}";
    }

    private string OutOfReach(int[] columns, Tilt failed, Compute compute)
    {
        int width = x.Basis.Kept.Length;

        // Products are aliased when the covariates fix the dose. The fit then need not run off, so it shows nothing.
        Matrix coefficients =
            failed.Aliased.Length > 0
                ? Matrix.Over(x.Basis.Cross(Vectors.Times(dose, mass), compute))
                : Matrix.Over(failed.Coefficients, width, failed.Coefficients.Length / width);
        IEnumerable<int> leading = columns.Intersect(x.Leading(coefficients, compute));
        return $"it varies too little among rows that are alike in {Wording.List(leading.Select(j => Wording.Quote(x.Names[j])))}";
    }

    private static string Show(double value) => Wording.Number(value, 4);
}
