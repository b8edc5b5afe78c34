namespace Ips.Runtime.Design;

/// <summary>The B-splines of some degree on increasing knots, by the Cox–de Boor recurrence.</summary>
internal sealed class BSplines(int degree, double lower, IEnumerable<double> inner, double upper)
{
    private readonly double[] t =
    [
        .. Enumerable.Repeat(lower, degree + 1),
        .. inner,
        .. Enumerable.Repeat(upper, degree + 1),
    ];

    public int Count => t.Length - degree - 1;

    /// <summary>Each spline's value or derivative. Beyond a boundary, the polynomial next to it goes on.</summary>
    public double[] At(double x, int derivative = 0)
    {
        int interval = degree;
        while (interval < Count - 1 && x >= t[interval + 1])
        {
            interval++;
        }

        var b = new double[t.Length - 1];
        b[interval] = 1;
        for (int k = 1; k <= degree; k++)
        {
            bool differentiates = k > degree - derivative;
            for (int i = interval - k; i <= interval; i++)
            {
                double left = Ratio(b[i], t[i + k] - t[i]);
                double right = Ratio(b[i + 1], t[i + k + 1] - t[i + 1]);
                b[i] = differentiates ? k * (left - right) : ((x - t[i]) * left) + ((t[i + k + 1] - x) * right);
            }
        }

        return b[..Count];
    }

    /// <summary>A spline on knots that coincide is zero.</summary>
    private static double Ratio(double spline, double width) => width > 0 ? spline / width : 0;
}
