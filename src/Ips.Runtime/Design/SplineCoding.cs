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
        double[] atUpper = splines.At(Upper, 2)[1..];
        Reflect(atUpper, first);
        double[] second = Reflection(atUpper, 1);
        return x =>
        {
            double nearest = Math.Clamp(x, Lower, Upper);
            double[] b = splines.At(nearest);
            if (x != nearest)
            {
                Vectors.AddTo(b, splines.At(nearest, 1), x - nearest);
            }

            Reflect(b.AsSpan(1), first);
            Reflect(b.AsSpan(1), second);
            return b[3..];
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

    /// <summary>Multiplies by I − 2uu′, in place.</summary>
    private static void Reflect(Span<double> values, double[] u) =>
        Vectors.AddTo(values, u, -2 * Vectors.Dot(values, u));
}
