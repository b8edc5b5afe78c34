using Ips.Lang.Syntax;
using Ips.Runtime.Imputation;

namespace Ips.Tests.Imputation;

public class StackedCopiesTests
{
    [Fact]
    public void SplitLeavesOutTheOriginalAndLinesRowsUpByTheirIds()
    {
        Table stacked = new Table(6)
            .With("m", [0, 0, 2, 2, 1, 1])
            .With(".id", [1, 2, 2, 1, 1, 2])
            .With("x", [5, double.NaN, 7, 5, 5, 6]);
        (Table[] copies, IReadOnlyList<string> differing) = Split(stacked, "m");

        Assert.Equal(2, copies.Length);
        Assert.Equal([5, 6], copies[0]["x"]);
        Assert.Equal([5, 7], copies[1]["x"]);
        Assert.Equal(["x"], differing);
        Assert.Equal([".id", "x"], copies[1].ColumnNames);
        Assert.Same(copies[0].Find(".id"), copies[1].Find(".id"));
        Assert.True(copies[0].HasRowsOf(copies[1]));
    }

    [Fact]
    public void SplitUndoesStack()
    {
        Table[] copies = Gappy.Impute("x + y + grade", Gappy.Graded(100, out _), copies: 3);
        Table stacked = StackedCopies.Stack(copies);
        SplitCopies split = Split(stacked, ".imp");

        Assert.Equal([".imp", "x", "y", "z", "grade"], stacked.ColumnNames);
        Assert.Equal(["x", "grade"], split.Differing);
        Assert.Equal(copies.Select(copy => copy["x"]), split.Copies.Select(copy => copy["x"]));
        Assert.Equal(copies.Select(copy => copy.Text("grade")), split.Copies.Select(copy => copy.Text("grade")));
    }

    [Fact]
    public void CopiesOfDifferentSizesAreStacked()
    {
        Table table = new Table(2).With("x", [4, 5]);
        Table stacked = StackedCopies.Stack([table, table.Where(row => row == 1)]);

        Assert.Equal([1, 1, 2], stacked[".imp"]);
        Assert.Equal([4, 5, 5], stacked["x"]);
    }

    [Fact]
    public void TheNumberOfTheCopyReplacesNoColumn()
    {
        Table table = new Table(1).With(".imp", [7]);
        Table stacked = StackedCopies.Stack([table, table]);

        Assert.Equal([1, 2], stacked[".imp_"]);
        Assert.Equal([7, 7], stacked[".imp"]);
    }

    [Theory]
    [InlineData(new double[] { 0, 0, 1, 1 }, "only one imputed copy")]
    [InlineData(new[] { 1, 1, 2, double.NaN }, "m is missing in row 4")]
    [InlineData(new[] { 1, 1, 2, 2.5 }, "m is '2.5' in row 4")]
    [InlineData(new double[] { 1, 2, 2, 2 }, "Copy 1 has 1 row, and copy 2 has 3")]
    [InlineData(new double[] { 0, 0, 1, 2 }, "mi convert flong")]
    [InlineData(new double[] { 1, 1, 2, 2 }, "By _mi_id, copy 2 does not have the rows of copy 1")]
    public void WhatIsNotAStackOfCopiesIsRefused(double[] numbers, string reason)
    {
        Table stacked = new Table(4).With("m", numbers).With("_mi_id", [1, 2, 1, 3]);

        Assert.Contains(
            reason,
            Assert.Throws<IpsException>(() => Split(stacked, "m")).Message,
            StringComparison.Ordinal
        );
    }

    private static SplitCopies Split(Table stacked, string column) =>
        StackedCopies.Split(stacked, (Name)ModelSpec.Parse($"left ~ {column}").Right);
}
