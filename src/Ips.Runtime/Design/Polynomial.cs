using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>R's <c>poly</c>: polynomials that are orthonormal on the rows of the fit, by their three-term recurrence.</summary>
internal sealed class Polynomial
{
    private readonly List<(double Centre, double Norm)> steps = [];
    private readonly double first;

    public Polynomial(double[] x, int degree)
    {
        first = 1 / Math.Sqrt(x.Length);
        (double[] previous, double[] current) = (new double[x.Length], Vectors.Filled(x.Length, first));
        for (int d = 0; d < degree; d++)
        {
            double centre = Vectors.Dot(Vectors.Times(current, current), x);
            double[] next = Raise(x, current, previous, centre, d);
            steps.Add((centre, Vectors.Norm(next)));
            Vectors.Scale(next, 1 / steps[d].Norm);
            (previous, current) = (current, next);
        }
    }

    public IEnumerable<double[]> Columns(double[] x)
    {
        (double[] previous, double[] current) = (new double[x.Length], Vectors.Filled(x.Length, first));
        for (int d = 0; d < steps.Count; d++)
        {
            (previous, current) = (current, Raise(x, current, previous, steps[d].Centre, d));
            Vectors.Scale(current, 1 / steps[d].Norm);
            yield return current;
        }
    }

    private double[] Raise(double[] x, double[] current, double[] previous, double centre, int degree) =>
        Vectors.Build(x.Length, i =>
            ((x[i] - centre) * current[i]) - (degree == 0 ? 0 : steps[degree - 1].Norm * previous[i])
        );
}
