using Ips.Runtime.Data;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using static Ips.Tests.Imputation.Gappy;

namespace Ips.Tests.Imputation;

public class ImputedValueTests
{
    private static readonly Table Study = Graded(400, out _);

    [Theory]
    [InlineData("x")]
    [InlineData("grade")]
    public void GapsGetObservedValuesAndTheRestAreUntouched(string name)
    {
        IReadOnlyList<string?> before = Study.Text(name);
        Table[] copies = [.. Impute(".", Study), Plan(".", Study).StandIn()];
        foreach (IReadOnlyList<string?> after in copies.Select(copy => copy.Text(name)))
        {
            Assert.Subset(before.Where(value => value is not null).ToHashSet(), after.ToHashSet());
            Assert.Equal(before, after.Select((value, row) => before[row] is null ? null : value));
        }

        Assert.NotEqual(copies[0].Text(name), copies[1].Text(name));
    }

    [Fact]
    public void CopiesShareRowsAndTheColumnsThatAreNotFilled()
    {
        Table kept = Study.Where(row => row % 3 > 0);
        Assert.All(Impute("x + y", kept), copy =>
        {
            Assert.True(copy.HasRowsOf(kept));
            Assert.Equal(kept.ColumnNames, copy.ColumnNames);
            Assert.Same(kept.Find("y"), copy.Find("y"));
            Assert.Same(kept.Find("grade"), copy.Find("grade"));
        });
    }

    [Fact]
    public void OnlyTheSeedChangesTheDraws()
    {
        const string Terms = "grade * z + ns(x, 3) + y";
        IReadOnlyList<double> expected = Impute(Terms, Study)[2]["x"];
        Table reversed = Study.Pick(Enumerable.Range(0, Study.RowCount).Reverse());

        Assert.Equal(expected, Impute(Terms, Study, copies: 3, threads: 3)[2]["x"]);
        Assert.Equal(expected, Impute(Terms, reversed)[2]["x"].Reverse());
        Assert.NotEqual(expected, Impute(Terms, Study, seed: 2)[2]["x"]);
    }

    [Fact]
    public void FilledColumnsKeepTheirLabelsAndSpellings()
    {
        var codes = new NumberColumn(Vectors.Build(400, i => i % 3))
        {
            Title = "Region",
            IsFactor = true,
            Labels = new Dictionary<double, string> { [0] = "north", [1] = "south" },
            Spellings = [.. Enumerable.Range(0, 400).Select(i => i % 3 == 2 ? "002" : null)],
            LevelOrder = ["south", "002", "north"],
        };
        Table table = Study.With("region", codes).WithGaps("region", i => i % 4 == 0);
        Column filled = Impute("region + y", table)[0].Find("region")!;

        Assert.Equal("Region", filled.Title);
        Assert.Equal(codes.LevelOrder, new Levels(filled).Labels);
    }

    [Fact]
    public void AliasingSeparationAndRareLevelsDoNoHarm()
    {
        Table table = Study
            .With("twice", i => 2 * Study["y"][i])
            .With("constant", _ => 0.1)
            .With("same", i => i % 7 == 0 ? double.NaN : 3)
            .With(
                "rare",
                Enumerable
                    .Range(0, 400)
                    .Select(i =>
                        i == 1 ? "a"
                        : i % 2 == 0 ? "b"
                        : "c"
                    )
            )
            .With("high", Study["y"].Select(y => y > 0))
            .WithGaps("rare", i => i % 5 == 1 && i > 1)
            .WithGaps("high", i => i % 5 == 0);

        Assert.All(Impute(".", table), copy =>
        {
            Assert.All(copy.ColumnNames, name => Assert.DoesNotContain(null, copy.Text(name)));
            Assert.InRange(copy["high"].Where((high, i) => high == 1 != Study["y"][i] > 0).Count(), 0, 10);
            Assert.InRange(copy.Text("rare").Count(level => level == "a"), 1, 8);
        });
    }

    [Fact]
    public void DonorsAreTheFiveNearest()
    {
        double[] fitted = Vectors.Build(20, i => 19 - i);
        var random = new RandomStream(1, RandomPurpose.Data);
        IEnumerable<double> Given(double wanted) =>
            Vectors.Take(fitted, MeanMatching.Match(fitted, Vectors.Filled(200, wanted), random)).Distinct().Order();

        Assert.Equal([5, 6, 7, 8, 9], Given(7.2));
        Assert.Equal([0, 1, 2, 3, 4], Given(-3));
        Assert.Equal([15, 16, 17, 18, 19], Given(30));
    }

    [Fact]
    public void EveryTiedRowCanBeADonor()
    {
        Table table = new Table(1000)
            .With("arm", i => i % 2)
            .With("x", i => i < 900 ? double.NaN : i + (1000 * (i % 2)));
        IReadOnlyList<double> filled = Impute("x + arm", table)[0]["x"];

        Assert.InRange(filled.Take(900).Distinct().Count(), 95, 100);
        Assert.Equal(table["arm"], filled.Select(x => x % 2));
    }

    [Fact]
    public void ProgressRisesToOne()
    {
        List<double> shares = [];
        Plan(".", Study).Impute(4, 1, new Compute(2, default) { Progress = (_, done) => shares.Add(done) });

        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
    }
}
