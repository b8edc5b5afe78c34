using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Tests.Language;

public sealed class SplineTests
{
    private static readonly Table Fitted = new Table(12).With("x", [1.5, 2, 2, 3.25, 5, 8, 8, 13, 21, 34, 40, 55]);

    /// <summary>From R 4.2's predict(basis, c(-10, 7, 90)), row by row. Two of the three lie outside the fit.</summary>
    [Theory]
    [InlineData("ns(x, 1)", new[] { -0.172346034504, 0.0824263643281, 1.3263151351 })]
    [InlineData(
        "ns(x, 2)",
        new[] { -0.466823905072, 0.248508247974, 0.21414985951, -0.109239648773, -0.322089975843, 2.21623695231 }
    )]
    [InlineData(
        "ns(x, 3)",
        new[]
        {
            0.70917282119,
            -1.62118108912,
            0.912008267928,
            -0.188126168098,
            0.577596092557,
            -0.324594327582,
            -1.37334076153,
            0.469988732388,
            1.90335202914,
        }
    )]
    [InlineData(
        "ns(x, df = 5)",
        new[]
        {
            0,
            0,
            1.76106247994,
            -5.04439930694,
            3.283336827,
            0.734296194078,
            0.105216065624,
            -0.0445431521469,
            0.127838159316,
            -0.083208269377,
            0,
            0,
            -1.80615966653,
            0.724423451588,
            2.08173621494,
        }
    )]
    [InlineData(
        "ns(x, knots = [20, 4])",
        new[]
        {
            0.538985190774,
            -1.32436361162,
            0.785378420842,
            -0.146698824866,
            0.492209907584,
            -0.291507175018,
            -1.44091962217,
            0.540545357334,
            1.90037426484,
        }
    )]
    [InlineData(
        "ns(x, 3, Boundary.knots = [2, 40])",
        new[]
        {
            0.891559288352,
            -2.04728429177,
            1.15572500342,
            -0.176326808551,
            0.610868066542,
            -0.344384046781,
            -2.67247326664,
            0.581234908589,
            3.09123835805,
        }
    )]
    [InlineData(
        "ns(x, knots = [8, 8, 30])",
        new[]
        {
            0,
            0.662716401414,
            -1.90862323607,
            1.24590683466,
            0.138170870964,
            -0.206804184763,
            0.595596052117,
            -0.388791867354,
            0,
            -1.70491394363,
            0.710152157645,
            1.99476178598,
        }
    )]
    [InlineData(
        "bs(x)",
        new[]
        {
            -0.951884954242,
            0.168410414981,
            -0.00993189626813,
            0.248259040703,
            0.0284463484139,
            0.00108649247414,
            2.12392544588,
            -5.37049719887,
            4.52656192477,
        }
    )]
    [InlineData(
        "bs(x, 6)",
        new[]
        {
            -908.733727811,
            187.888419273,
            -7.15469146238,
            0,
            0,
            0,
            0.00467528672657,
            0.644930170158,
            0.3384586294,
            0.011935913716,
            0,
            0,
            0,
            0,
            -0.569817963511,
            4.70857802969,
            -12.9145511356,
            9.77579106943,
        }
    )]
    [InlineData(
        "bs(x, knots = [10], degree = 1)",
        new[] { -1.35294117647, 0, 0.647058823529, 0, -0.777777777778, 1.77777777778 }
    )]
    [InlineData(
        "bs(x, 4, degree = 2)",
        new[]
        {
            -26.6325090036,
            3.20067226891,
            0,
            0,
            0.47128540305,
            0.51698721883,
            0.0117273781195,
            0,
            0,
            0.615698210147,
            -3.18715756091,
            3.57145935076,
        }
    )]
    public void New_rows_get_R_s_basis(string term, double[] expected)
    {
        Table rows = new Table(3).With("x", [-10, 7, 90]);
        DesignMatrix design = Build(term).Schema.Build(rows, new Scope().HostFunctions).Design;
        IEnumerable<int> columns = Enumerable.Range(0, design.Names.Count);
        Runs.Near(
            expected,
            Enumerable.Range(0, 3).SelectMany(row => columns.Select(j => design.Values.Column(j)[row])),
            1e-10
        );
    }

    [Theory]
    [InlineData("ns(x,1)", "ns(x, 1)")]
    [InlineData("ns(x,df=2)", "ns(x, df = 2)1|ns(x, df = 2)2")]
    [InlineData("poly(x,degree=2)", "poly(x, degree = 2)1|poly(x, degree = 2)2")]
    public void Columns_have_R_s_names(string term, string names) => Assert.Equal(names.Split('|'), Build(term).Names);

    [Theory]
    [InlineData("ns(x, knots = [60])", "not strictly between")]
    [InlineData("ns(max(x, 8), 4)", "Too many rows share")]
    [InlineData("ns(x, [4, 20])", "knots = [4, 20]")]
    [InlineData("ns(x, 3, knots = [4])", "not both")]
    [InlineData("bs(x, 2)", "from 3 to")]
    [InlineData("ns(x, 2.5)", "whole number")]
    [InlineData("ns(0 * x, 2)", "values that vary")]
    [InlineData("ns(x, knot = 4)", "It has df, knots")]
    [InlineData("ns(x, knots = x)", "needs constants")]
    [InlineData("I(2 * ns(x, 2))", "whole term")]
    public void A_spline_that_cannot_be_built_says_why(string term, string words) =>
        Assert.Contains(words, Assert.Throws<IpsException>(() => Build(term)).Message, StringComparison.Ordinal);

    [Fact]
    public void Knots_come_from_the_model_s_rows()
    {
        const string Gappy = "let w = ifelse(x1 > 1, NA, x2)\n";
        const string Fit = "model m = d ~ ns(x1, 3) + w | method=mle";
        Assert.Equal(
            Runs.Ok($"{Gappy}keep x1 <= 1\n{Fit}").Get<Model>("m").Coefficients.Select(one => one.Estimate),
            Runs.Ok(Gappy + Fit).Get<Model>("m").Coefficients.Select(one => one.Estimate)
        );
    }

    private static DesignMatrix Build(string term)
    {
        var scope = new Scope { Table = Fitted };
        return new DesignPlan(ModelSpec.Parse($"d ~ 0 + {term}").Right, scope, []).Build(scope);
    }
}
