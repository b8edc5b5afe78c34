using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Tests.Output;

public sealed class ForestFigureTests
{
    private const string Study = """
        label site = "Site"
        model m = d ~ x1 + x2 + site | method=mle
        effect all = ate(ill) using m | contrast=ratio
        effect sites = ate(ill) using m | contrast=ratio, by=site
        effect signs = ate(ill) using m | contrast=ratio, by=x1 > 0
        effect trimmed = ate(ill) using m | contrast=ratio, trim=0.1
        label died = "Death"
        effect risks = risk(days, died) using m | at=10, competing=!died & x3 > 1
        effect gap = ate(ill) using m
        effect deaths = ate(died) using m
        effect amount = ate(y) using m
        effect one = ate(y) using m | adjust=x1
        effect two = ate(y) using m | adjust=x2
        """;

    private static readonly Compute Serial = new(1, default);
    private static readonly RunResult Results = Runs.Ok(Study, Runs.Cohort);

    [Theory]
    [InlineData("", "effect {0} = ate(y) using m | adjust=x1, trim=0.05")]
    [InlineData("", "effect {0} = ate(later) using m | observed=x1 + d")]
    [InlineData("", "effect {0} = risk(days, died) using m | at=10, contrast=ratio")]
    [InlineData("", "regress {0} = Surv(days, died) ~ d using m | ties=efron")]
    [InlineData("impute later + x1 + d + y | copies=3\nlet x2 = later", "effect {0} = ate(y) using m | level=0.9")]
    public void The_overall_row_is_the_same_statement_without_by(string before, string statement)
    {
        string Named(string name) => statement.Replace("{0}", name, StringComparison.Ordinal);
        RunResult run = Runs.Ok(
            $"{before}\nmodel m = d ~ x1 + x2 | method=mle\n{Named("whole")}\n{Named("parts")}, by=site",
            Runs.Cohort
        );
        Panel PanelOf(string name) => new ForestFigure([run.Get<Result>(name)], Serial).Draw().Panels[0];
        IEnumerable<double> First(Panel panel) =>
            panel.Layers.Take(2).SelectMany(layer => layer.Points, (_, at) => at.X);
        Assert.Equal("Overall", PanelOf("parts").Y.Rows![0].Name);
        Runs.Near(First(PanelOf("whole")), First(PanelOf("parts")), 1e-10);
    }

    [Fact]
    public void Groupings_share_one_overall_row_and_each_has_its_test()
    {
        Panel panel = Assert.Single(Draw("sites", "signs", "all").Panels);
        string[] sites = [.. Results.Get<Effect>("sites").Estimates.Select(one => one.Group!)];
        Assert.Equal(["Overall", "Site", .. sites, "x1 > 0", "No", "Yes"], panel.Y.Rows!.Select(row => row.Name));

        string P(string name) => Digits.Probability(Results.Get<Effect>(name).Parts[0].Set.Rows[0].EqualGroupsP);
        Assert.Equal(["", P("sites"), .. sites.Select(_ => ""), P("signs"), "", ""], Columns(panel)[3].Cells);
    }

    [Fact]
    public void Events_and_rows_are_those_of_the_data()
    {
        Table rows = Runs.Cohort;
        string Count(int arm, Func<int, bool> isIn)
        {
            int[] own = [.. Enumerable.Range(0, rows.RowCount).Where(i => rows["d"][i] == arm && isIn(i))];
            return FormattableString.Invariant($"{own.Count(i => rows["ill"][i] == 1)}/{own.Length}");
        }

        string[] Cells(int arm) =>
            [Count(arm, _ => true), "", Count(arm, i => rows["x1"][i] <= 0), Count(arm, i => rows["x1"][i] > 0)];

        IReadOnlyList<RowColumn> columns = Columns(Draw("signs").Panels[0]);
        Assert.Equal(Cells(1), columns[0].Cells);
        Assert.Equal(Cells(0), columns[1].Cells);
    }

    [Fact]
    public void Estimates_share_an_axis_only_if_they_have_the_same_unit()
    {
        Canvas canvas = Draw("all", "gap", "amount", "deaths");
        Assert.Equal([true, false, false], canvas.Panels.Select(panel => panel.X.IsLog));
        Assert.Equal(["ill", "ill Death", "y"], canvas.Panels.Select(panel => string.Join(' ', Names(panel))));
    }

    [Fact]
    public void Rows_are_named_by_what_sets_them_apart()
    {
        Assert.Equal(["Everyone", "Those with scores in [0.1, 0.9]"], Names(Draw("all", "trimmed").Panels[0]));
        Assert.Equal(
            ["ill, mean", "Death, risk, time 10, with competing events"],
            Names(Draw("gap", "risks").Panels[0])
        );
        Assert.Equal(["Analysis 1", "Analysis 2"], Names(Draw("one", "two").Panels[0]));
    }

    private static Canvas Draw(params string[] names) =>
        new ForestFigure(Array.ConvertAll(names, Results.Get<Effect>), Serial).Draw();

    private static IEnumerable<string> Names(Panel panel) => panel.Y.Rows!.Select(row => row.Name);

    private static IReadOnlyList<RowColumn> Columns(Panel panel) => ((RowTable)panel.Table!).Columns;
}
