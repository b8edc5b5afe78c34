using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// A design with an intercept first, and an orthonormal basis of it, in which a gap in a mean is in standard
/// deviations.
/// </summary>
internal sealed class Covariates
{
    /// <summary>The share of the leading column's pull from which another is named with it.</summary>
    private const double Notable = 0.25;

    private readonly double[] mass;

    public Covariates(Matrix design, IReadOnlyList<string> names, double[] mass, Compute compute)
    {
        (Design, Names) = (WithIntercept(design), names);
        if (Design != design)
        {
            Names = ["(Intercept)", .. names];
        }

        (Basis, this.mass) = (Basis.Of(Design, mass, compute), mass);
    }

    public Matrix Design { get; }

    public IReadOnlyList<string> Names { get; }

    public Basis Basis { get; }

    /// <summary>The columns that are not aliased in the whole sample, without the intercept.</summary>
    public int[] Varying => Basis.Kept[1..];

    public static Matrix WithIntercept(Matrix design)
    {
        if (design.Columns > 0 && !design.Column(0).ContainsAnyExcept(1.0))
        {
            return design;
        }

        var wider = new Matrix(design.Rows, design.Columns + 1);
        wider.Column(0).Fill(1);
        wider.ColumnRange(1, design.Columns).Add(design);
        return wider;
    }

    public double Deviation(int column) => Math.Sqrt(Descriptive.Moments(Design.Column(column), mass).Variance);

    public bool IsIndicator(int column) => !Design.Column(column).ContainsAnyExcept(0.0, 1.0);

    /// <summary>
    /// The columns with the largest standardised coefficients, given coefficients of the basis in each column of a
    /// matrix. Where no weights exist, the coefficients run off along the combination that is out of reach.
    /// </summary>
    public int[] Leading(Matrix coefficients, Compute compute)
    {
        Matrix ofDesign = compute.Times(Basis.Transform, coefficients).Transpose();
        int[] columns = Varying;
        double[] pulls = Array.ConvertAll(columns, j => Vectors.Norm(ofDesign.Column(j)) * Deviation(j));
        double least = Notable * pulls.DefaultIfEmpty().Max();
        return [.. columns.Where((_, place) => !(pulls[place] < least))];
    }
}
