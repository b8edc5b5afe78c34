using Ips.Runtime.Numerics;

namespace Ips.Tests.Numerics;

public sealed class StudentTests
{
    private static readonly double Z = Descriptive.NormalQuantile(0.975);

    /// <summary>From R's qt(0.975, df).</summary>
    [Theory]
    [InlineData(1, 12.706204736175)]
    [InlineData(2.5, 3.574654842004)]
    [InlineData(15, 2.131449545560)]
    [InlineData(719.3, 1.963267474219)]
    [InlineData(1e5, 1.959987707535)]
    [InlineData(3.3e6, 1.959964703410)]
    [InlineData(9.9e6, 1.959964224163)]
    [InlineData(1e9, 1.959963986912)]
    public void The_critical_value_is_R_s(double degrees, double expected) =>
        Runs.Near(expected, Descriptive.AsStudent(Z, degrees), 1e-7);

    /// <summary>Pooling gives any number of degrees of freedom. The critical value is then z + (z³ + z) / (4 df).</summary>
    [Fact]
    public void Many_degrees_of_freedom_never_fail() =>
        Assert.All(Enumerable.Range(0, 300).Select(i => Math.Pow(10, 4 + (i / 100.0))), degrees =>
            Runs.Near(Z + ((Math.Pow(Z, 3) + Z) / (4 * degrees)), Descriptive.AsStudent(Z, degrees), 1e-7)
        );
}
