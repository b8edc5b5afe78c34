using Ips.Runtime.Data;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using static Ips.Tests.Imputation.Gappy;

namespace Ips.Tests.Imputation;

public class ImputationPlanTests
{
    private static readonly Table Study = Linear(300)
        .With("sparse", i => i < 20 ? i : double.NaN)
        .With("few", i => i < 40 ? i : double.NaN)
        .With("site", i => i % 50)
        .With("town", i => i == 0 ? double.NaN : i % 49)
        .With("wild", i => i == 6 ? double.PositiveInfinity : i)
        .With("id", Enumerable.Range(0, 300).Select(i => $"p{i}"))
        .With("broken", new TextColumn(new string?[300]) { Problem = "broken cannot be read." });

    [Fact]
    public void ThePlanListsTheColumnsAndTheirGaps()
    {
        ImputationPlan plan = Plan("exp(y) + x * z", Study);

        Assert.Equal(["y", "x", "z"], plan.Columns);
        Assert.Equal([new FilledColumn("x", Study["x"].Count(double.IsNaN))], plan.Filled);
    }

    [Fact]
    public void NoGapsIsAWarning()
    {
        List<string> codes = [];
        ImputationPlan plan = Plan("y + z", Study, (code, _) => codes.Add(code));

        Assert.Equal(["nothing-missing"], codes);
        Assert.Equal([Study, Study], plan.Impute(2, 1, new Compute(1, default)));
    }

    [Theory]
    [InlineData("y + sparse", "sparse is missing in 280 of 300 rows")]
    [InlineData("few + factor(site)", "few is observed in 40 rows")]
    [InlineData("factor(town) + factor(site)", "town has 49 levels")]
    [InlineData("x + id", "looks like an identifier")]
    [InlineData("x + wild", "wild is infinite in row 7")]
    [InlineData("x + broken", "broken cannot be read")]
    [InlineData("x + absent", "There is no column 'absent'")]
    [InlineData("y + log(x)", "log(x) is not a finite number")]
    [InlineData("I(x / y)", "mixes it with another column")]
    [InlineData("y + missing(x)", "asks where its gaps are")]
    [InlineData("y + lag(x)", "reads it in other rows")]
    [InlineData("1", "name no column")]
    public void WhatCannotBeImputedIsRefused(string terms, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<IpsException>(() => Plan(terms, Study)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void CopiesBeyondMemoryAreRefused() =>
        Assert.Contains(
            "Use fewer copies",
            Assert.Throws<IpsException>(() => Impute("x + y", Study, int.MaxValue)).Message,
            StringComparison.Ordinal
        );
}
