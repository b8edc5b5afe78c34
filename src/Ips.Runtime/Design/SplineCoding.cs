using System.Collections.Immutable;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// R's <c>bs</c>, the B-splines without the first, and its <c>ns</c>, those of their combinations that have no
/// curvature at the boundaries and are straight beyond them.
/// </summary>
internal sealed record SplineCoding(
    bool IsNatural,
    int Degree,
    double Lower,
    ImmutableArray<double> Knots,
    double Upper
) : Coding
{
    private int Width => Knots.Length + (IsNatural ? 1 : Degree);

    public override IReadOnlyList<string> Suffixes() => Numbered(Width);

    public override Covariate Apply(string label, Column column, Table rows)
    {
        double[] x = Numbers(label, column);
        var splines = new BSplines(Degree, Lower, Knots, Upper);
        Func<double, double[]> basis = IsNatural ? Natural(splines) : value => splines.At(value)[1..];
        double[][] columns = [.. Enumerable.Range(0, Width).Select(_ => new double[x.Length])];
        for (int row = 0; row < x.Length; row++)
        {
            double[] values = basis(x[row]);
            for (int j = 0; j < values.Length; j++)
            {
                columns[j][row] = values[j];
            }
        }

        return new Covariate(ColumnNames(label), j => columns[j], this);
    }

    /// <summary>
    /// Let C have a column for each boundary, of the splines' second derivatives there, and let C = QR. All but the
    /// first two entries of Q′b(x) have no curvature there. Q is two Householder reflections, whose signs give R's
    /// columns.
    /// </summary>
    private Func<double, double[]> Natural(BSplines splines)
    {
        double[] first = Reflection(splines.At(Lower, 2)[1..], 0);
        double[] second = Reflection(Reflect(splines.At(Upper, 2)[1..], first), 1);
        return x =>
        {
            double nearest = Math.Clamp(x, Lower, Upper);
            double[] b = splines.At(nearest);
            if (x != nearest)
            {
                double[] slope = splines.At(nearest, 1);
                b = [.. b.Select((value, j) => value + ((x - nearest) * slope[j]))];
            }

            return Reflect(Reflect(b[1..], first), second)[2..];
        };
    }

    /// <summary>The unit vector u for which I − 2uu′ clears the entries of a column after its pivot.</summary>
    private static double[] Reflection(double[] column, int pivot)
    {
        double[] u = Vectors.Build(column.Length, j => j < pivot ? 0 : column[j]);
        u[pivot] += u[pivot] < 0 ? -Vectors.Norm(u) : Vectors.Norm(u);
        Vectors.Scale(u, 1 / Vectors.Norm(u));
        return u;
    }

    private static double[] Reflect(double[] values, double[] u)
    {
        double along = Vectors.Dot(values, u);
        return Vectors.Build(values.Length, j => values[j] - (2 * along * u[j]));
    }
}
