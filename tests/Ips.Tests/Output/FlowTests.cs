using System.Xml.Linq;

namespace Ips.Tests.Output;

/// <summary>Each table is made by rule from its row numbers, so that the counts can be worked out by hand.</summary>
public sealed class FlowTests : IDisposable
{
    private const string Fit = "model secret = d ~ x | method=mle";

    private readonly Scratch scratch = new();

    /// <summary>Rows 0 to 119. The odd ones are treated, and each tenth lacks z.</summary>
    private static Table People =>
        Make(
            120,
            ("i", i => i),
            ("d", i => i % 2),
            ("x", i => Math.Sin(i)),
            ("z", i => i % 10 == 0 ? double.NaN : Math.Cos(i)),
            ("w", i => i < 90 ? 1 : 0),
            ("days", i => 1 + i % 3),
            ("died", i => i % 4 == 0 ? 1 : 0)
        );

    /// <summary>Units 0 to 39 in years 1 to 4. Five start treated, ten start in year 3, and the others never.</summary>
    private static Table Units =>
        Make(160, ("id", i => i / 4), ("year", i => 1 + i % 4), ("x", i => Math.Sin(i)), ("first", i => i / 4 < 5 ? 1
                : i / 4 < 15 ? 3
                : 0));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_keep_and_each_reason_of_a_model_has_its_own_count() =>
        Assert.Equal(
            "In the data n = 120 Excluded (n = 20) Did not meet: Age ≥ 20 Remaining n = 100 "
                + "Excluded (n = 10) Did not meet: Age < 110 Remaining n = 90 "
                + "Excluded (n = 20) Sampling weight of 0 Remaining n = 70 "
                + "Excluded (n = 7) Pressure is missing Analysed n = 63 Drug: yes n = 35 Drug: no n = 28",
            Flow(
                """
                param least = 20
                keep i >= least
                model secret = d ~ x + z | method=mle, subset=i < 110, sampling=w
                label i = "Age"
                label z = "Pressure"
                label d = "Drug"
                """
            )
        );

    [Theory]
    [InlineData(Fit + "\nkeep i < 50")]
    [InlineData("keep i < 50\ndata study\n" + Fit)]
    [InlineData("keep i < 50\ndata study\n" + Fit + "\ndata rows(5)")]
    public void A_keep_that_did_not_reach_the_model_is_not_shown(string script) =>
        Assert.Equal("In the data, all analysed n = 120 d: yes n = 60 d: no n = 60", Flow(script));

    [Fact]
    public void A_condition_on_a_score_names_no_model() =>
        Assert.Contains(
            "Excluded (n = 0) Did not meet: propensity score > 0.01 Analysed n = 120",
            Flow($"model other = d ~ x | method=mle\nkeep score(other) > 0.01\n{Fit}"),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(
        "Data = Data.Where(row => row < 40);",
        "In the data n = 120 Excluded (n = 20) Did not meet: i < 100 Remaining n = 100 "
            + "Excluded (n = 60) Left out by the analysis code Analysed n = 40 d: yes n = 20 d: no n = 20"
    )]
    [InlineData(
        "Data = new Table(100).With(\"d\", Data[\"d\"]).With(\"x\", Data[\"x\"]);",
        "In the prepared data, all analysed n = 100 d: yes n = 50 d: no n = 50"
    )]
    public void Code_that_sets_the_table_is_a_step_or_a_new_start(string code, string expected) =>
        Assert.Equal(expected, Flow($"keep i < 100\ncsharp {{ {code} }}\n{Fit}"));

    [Fact]
    public void After_a_split_it_counts_units_and_rows_and_a_subset_excludes_none() =>
        Assert.Equal(
            "In the data n = 120 Excluded (n = 60) Did not meet: i < 60 Remaining n = 60 "
                + "Follow-up split into periods 60 units, 120 rows "
                + "Excluded (20 rows; 0 units lost altogether) Did not meet: period ≤ 2 Analysed 60 units, 100 rows "
                + "d: in every period 30 units, 50 rows d: in no period 30 units, 50 rows "
                + "The probability of treatment was modelled on 60 of the rows, and all were weighted.",
            Flow(
                "keep i < 60\nsplit days | every=1, event=died\nkeep period <= 2\n"
                    + $"{Fit}, design=sequential, subset=period == 1"
            )
        );

    [Fact]
    public void Difference_in_differences_ends_in_its_cohorts() =>
        Assert.Equal(
            "In the data 40 units, 160 rows Excluded (3 rows; 0 units lost altogether) "
                + "Did not meet: id < 39 or year = 1 Remaining 40 units, 157 rows "
                + "Excluded (20 rows; 5 units lost altogether) "
                + "No untreated period to compare with, or start of treatment unknown Remaining 35 units, 137 rows "
                + "Excluded (1 row; 1 unit lost altogether) In no comparison, for lack of periods or of controls "
                + "Analysed 34 units, 136 rows First treated in 3 10 units, 40 rows Never treated 24 units, 96 rows",
            Flow(
                "panel id | time=year\nkeep id < 39 || year == 1\nmodel secret = first ~ x | design=did, method=mle",
                Units
            )
        );

    [Fact]
    public void A_dose_has_no_arms() =>
        Assert.Equal(
            "In the data n = 120 Excluded (n = 12) z is missing Analysed n = 108",
            Flow("model secret = x ~ z | dose=true, method=mle")
        );

    [Fact]
    public void An_instrument_s_arms_say_who_took_the_treatment() =>
        Assert.EndsWith(
            "d: yes n = 60 took: yes (n = 45) took: no (n = 15) d: no n = 60 took: yes (n = 0) took: no (n = 60)",
            Flow("let took = d * w\nmodel secret = took ~ x | instrument=d, method=mle"),
            StringComparison.Ordinal
        );

    [Fact]
    public void Imputed_rows_stay_and_counts_that_differ_between_copies_say_so()
    {
        Assert.Equal(
            "In the data, all analysed n = 120 d: yes n = 60 d: no n = 60 "
                + "The counts are the same in all 5 imputed copies.",
            Flow("impute z + x + d | copies=5\nmodel secret = d ~ z | method=mle")
        );
        Assert.EndsWith(
            "The counts differ between the 5 imputed copies, and these are of the first.",
            Flow($"impute z + x + d | copies=5\nkeep z > 0\n{Fit}"),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Stacked_copies_are_counted_once() =>
        Assert.StartsWith(
            "In the data n = 120 In each imputed copy, all analysed n = 40 d: yes n = 20 d: no n = 20",
            Flow(
                $"copies copy\n{Fit}",
                Make(120, ("copy", i => 1 + i / 40), ("d", i => i % 2), ("x", i => Math.Sin(i % 40 == 0 ? i : i % 40)))
            ),
            StringComparison.Ordinal
        );

    [Fact]
    public void Users_text_stays_text() =>
        Assert.Contains(
            "<script>&a_{1} < 100",
            Flow($"label i = \"<script>&a_{{1}}\"\nkeep i < 100\n{Fit}"),
            StringComparison.Ordinal
        );

    [Fact]
    public void It_has_no_axes_to_set() =>
        Assert.Contains(
            "a flow diagram has none",
            Runs.Error($"{Fit}\nplot secret | kind=flow, to=\"f.svg\", height=3", People).Message,
            StringComparison.Ordinal
        );

    private static Table Make(int rows, params (string Name, Func<int, double> Value)[] columns) =>
        columns.Aggregate(new Table(rows), (table, column) =>
            table.With(column.Name, Enumerable.Range(0, rows).Select(column.Value))
        );

    /// <summary>The text of the diagram, from the top.</summary>
    private string Flow(string statements, Table? table = null)
    {
        Runs.Ok(
            $"{statements}\nplot secret | kind=flow, to=\"f.svg\"",
            table ?? People,
            new ScriptOptions { Folder = scratch.Folder, AllowCSharp = true }
        );
        IEnumerable<XElement> all = XDocument.Load(scratch.PathOf("f.svg")).Descendants();
        return string.Join(' ', all.Where(node => node.Name.LocalName == "text").Select(node => node.Value));
    }
}
