using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// R's <c>poly</c>: polynomials that are orthonormal on the rows of the fit, by their three-term recurrence
/// p[d + 1] = ((x − centre[d]) p[d] − norm[d − 1] p[d − 1]) / norm[d], from the constant p[0].
/// </summary>
internal sealed record PolynomialCoding(double Constant, ImmutableArray<double> Centres, ImmutableArray<double> Norms)
    : Coding
{
    private const int HighestDegree = 25;

    public static PolynomialCoding Learn(Arguments arguments, double[] x, Scope scope)
    {
        int degree = Degree(arguments, x, scope);
        double constant = 1 / Math.Sqrt(x.Length);
        List<double> centres = [];
        List<double> norms = [];
        (double[] previous, double[] current) = (new double[x.Length], Vectors.Filled(x.Length, constant));
        for (int d = 0; d < degree; d++)
        {
            centres.Add(Vectors.Dot(Vectors.Times(current, current), x));
            (previous, current) = (current, Raise(x, current, previous, centres[d], d == 0 ? 0 : norms[d - 1]));
            norms.Add(Vectors.Norm(current));
            Vectors.Scale(current, 1 / norms[d]);
        }

        return new PolynomialCoding(constant, [.. centres], [.. norms]);
    }

    public override IReadOnlyList<string> Suffixes() => Numbered(Centres.Length);

    public override Covariate Apply(string label, Column column, Table rows)
    {
        double[] x = Numbers(label, column);
        var columns = new double[Centres.Length][];
        (double[] previous, double[] current) = (new double[x.Length], Vectors.Filled(x.Length, Constant));
        for (int d = 0; d < columns.Length; d++)
        {
            (previous, current) = (current, Raise(x, current, previous, Centres[d], d == 0 ? 0 : Norms[d - 1]));
            Vectors.Scale(current, 1 / Norms[d]);
            columns[d] = current;
        }

        return new Covariate(ColumnNames(label), d => columns[d], this);
    }

    private static int Degree(Arguments arguments, double[] x, Scope scope)
    {
        Call call = arguments.Call;
        double degree = scope.Number(arguments["degree"]!, "poly");
        if (!double.IsInteger(degree) || degree is < 1 or > HighestDegree)
        {
            throw Evaluator.Mistake(
                $"poly takes a column and a degree from 1 to {HighestDegree}, as in poly(age, 2).",
                call
            );
        }

        int distinct = x.Distinct().Take(HighestDegree + 1).Count();
        if (distinct <= degree)
        {
            throw new IpsException(
                $"{call} needs more distinct values than its degree, and there are {distinct}. Lower the degree.",
                call.Location
            );
        }

        return (int)degree;
    }

    private static double[] Raise(
        double[] x,
        double[] current,
        double[] previous,
        double centre,
        double previousNorm
    ) => Vectors.Build(x.Length, i => ((x[i] - centre) * current[i]) - (previousNorm * previous[i]));
}
