using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Tests.Language;

public sealed class DesignTests
{
    private static readonly Table Small = new Table(6)
        .With("a", [1, 2, 3, 5, 8, 13])
        .With("f", ["u", "v", "w", "u", "v", "w"])
        .With("g", ["p", "p", "q", "q", "p", "q"]);

    /// <summary>From R 4.2's model.matrix.</summary>
    [Theory]
    [InlineData("a * f", "(Intercept)|a|fv|fw|a:fv|a:fw")]
    [InlineData("0 + f + g", "fu|fv|fw|gq")]
    [InlineData("f / a", "(Intercept)|fv|fw|fu:a|fv:a|fw:a")]
    [InlineData("a:f", "(Intercept)|a:fu|a:fv|a:fw")]
    [InlineData("f:g", "(Intercept)|fu:gp|fv:gp|fw:gp|fu:gq|fv:gq|fw:gq")]
    [InlineData("(.)^2 - f:g", "(Intercept)|a|fv|fw|gq|a:fv|a:fw|a:gq")]
    [InlineData("poly(a,2) + scale(a)", "(Intercept)|poly(a, 2)1|poly(a, 2)2|scale(a)")]
    public void Columns_are_those_of_R(string terms, string names) =>
        Assert.Equal(names.Split('|'), Build(terms).Names);

    /// <summary>Whether R 4.2's model.matrix spans another space when a and b are logical than when they are numbers.</summary>
    [Theory]
    [InlineData("x1:a", true)]
    [InlineData("0 + a", true)]
    [InlineData("0 + x1 + a", true)]
    [InlineData("a:b", true)]
    [InlineData("a + x1:a", true)]
    [InlineData("f:a", true)]
    [InlineData("x1 + a", false)]
    [InlineData("x1 * a * b", false)]
    [InlineData("x1 / a", false)]
    [InlineData("x1:factor(a)", false)]
    [InlineData("0 + a + f", false)]
    [InlineData("0 + f + a", false)]
    [InlineData("0 + a + I(!a)", false)]
    public void A_flag_that_R_would_code_as_another_model_is_warned_of(string terms, bool differs)
    {
        RunResult result = Runs.Ok(
            $"let a = x2 > 0\nlet b = x3 > 0\nlet f = factor(took)\nmodel m = d ~ {terms} | method=mle"
        );
        Assert.Equal(differs, result.Warnings.Any(warning => warning.Code == "flag-term"));
        if (differs)
        {
            Assert.Contains("factor(a)", result.Warning("flag-term"), StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Polynomials_are_those_of_R() =>
        Runs.Near(
            [0.478480063258, 0.156607467428, -0.106777818701, -0.458086461849, -0.546394603801, 0.476171353665],
            Build("poly(a, 2)").Values.Column(2).ToArray(),
            1e-11
        );

    [Fact]
    public void A_model_remembers_its_rows_and_sees_later_columns()
    {
        EffectEstimate[] all = Runs.Ok(
                """
                model m = d ~ x1 | subset=x2 > -1
                effect first = ate(y) using m
                let twice = 2 * y
                keep x3 > 0
                effect later = ate(twice) using m
                data study
                let y = 0
                effect last = ate(y) using m
                """
            )
            .Estimates();
        Runs.Near([2 * all[0].Estimate, all[0].Estimate], [all[1].Estimate, all[2].Estimate], 1e-12);
    }

    [Fact]
    public void A_column_made_on_fewer_rows_than_the_model_s_is_an_error() =>
        Assert.Contains(
            "is missing in",
            Runs.Error("model m = d ~ x1\nkeep x3 > 0\nlet y = log(y)\neffect e = ate(y) using m").Message,
            StringComparison.Ordinal
        );

    private static DesignMatrix Build(string terms)
    {
        var scope = new Scope { Table = Small };
        return new DesignPlan(ModelSpec.Parse($"d ~ {terms}").Right, scope, []).Build(scope);
    }
}
