using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using OxyPlot;
using SkiaSharp;

namespace Ips.Tests.Output;

public sealed class PlotTests : IDisposable
{
    private const string Study = """
        label x1 = "Age"
        model m = d ~ x1 + x2 + site | method=mle
        model w = d ~ x1 + x2 + site | method=mle, sampling=s
        model three = drug ~ x1 + x2 | arms=3, control="none", method=mle
        model iv = took ~ x1 + x2 | instrument=offer, method=mle
        effect risk = ate(ill) using m, w | contrast=ratio, by=site
        effect alive = survival(days, died) using m, w | at=[3, 6, 9, 12, 15], by=x1 > 0
        effect below = dte(y_drug) using three | at=[10, 12, 14], trim=0.1
        effect local = ldte(y_took) using iv | at=[12, 14]
        effect plain = ate(y) using m
        regress cox = Surv(days, died) ~ d * x1 using m, w
        sensitivity bounds = plain | gamma=2
        balance both = m, w | by=site

        """;

    private static readonly Compute Serial = new(1, default);
    private static readonly RunResult Results = Runs.Ok(Study, Runs.Cohort);

    private readonly Scratch scratch = new();

    private ScriptOptions InScratch => new() { Folder = scratch.Folder };

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("m |", "After weighting")]
    [InlineData("three |", "Probability of none")]
    [InlineData("iv |", "Score of offer")]
    [InlineData("m | kind=balance, measure=ks,", "Kolmogorov-Smirnov")]
    [InlineData("m | kind=distribution,", "Age")]
    [InlineData("iv | kind=distribution, cumulative=true,", "compliers")]
    [InlineData("m | kind=distribution, terms=later + factor(school),", "others)")]
    [InlineData("m | kind=distribution, terms=later,", "no finite value")]
    [InlineData("both |", "unweighted, Logit 2")]
    [InlineData("risk |", "(log scale)")]
    [InlineData("risk | kind=arms,", "Mean of ill")]
    [InlineData("alive | xtitle=\"Days <&>\",", "Days <&>")]
    [InlineData("alive | kind=forest,", "Time 15")]
    [InlineData("below | kind=curve,", "high against none")]
    [InlineData("local | kind=arms, ytitle=\"Share\",", "Share")]
    [InlineData("alive |", "Number at risk")]
    [InlineData("risk, plain, cox, below, local |", "Overall")]
    [InlineData("both | absolute=true, xlim=[0, 1],", "Absolute standardised difference")]
    [InlineData("plain | caption=\"A <note>\",", "A <note>")]
    [InlineData("risk | xlim=[5, 10],", "beyond the limits")]
    [InlineData("cox |", "Hazard ratio")]
    [InlineData("bounds |", "hidden")]
    public void Every_kind_is_drawn_wide_and_narrow_with_its_text_on_the_page(string subject, string words)
    {
        Runs.Ok(
            $"{Study}plot {subject} to=\"wide.svg\"\nplot {subject} to=\"narrow.svg\", width=3\nplot {subject} to=\"p.pdf\"",
            Runs.Cohort,
            InScratch
        );
        Assert.Contains(words, TextOf("wide.svg"), StringComparison.Ordinal);
        Assert.All((string[])["wide.svg", "narrow.svg"], name =>
        {
            XElement svg = XElement.Load(scratch.PathOf(name));
            Assert.DoesNotContain("NaN", svg.ToString(), StringComparison.Ordinal);
            Assert.All(Texts(svg), text =>
            {
                string[] place = text.Attribute("transform")!.Value.Split('(', ',', ')');
                Assert.InRange(Parse(place[1]), 0, Parse(svg.Attribute("width")!.Value));
                Assert.InRange(Parse(place[2]), 0, Parse(svg.Attribute("height")!.Value));
            });
        });
    }

    [Theory]
    [InlineData("below")]
    [InlineData("local")]
    public void Each_arm_s_steps_pass_through_the_values_in_the_table(string name)
    {
        Effect effect = Results.Get<Effect>(name);
        Layer[] layers = [.. new ArmsFigure(effect, Serial).Draw().Panels.SelectMany(panel => panel.Layers)];
        Layer[] dots = Array.FindAll(layers, layer => layer.Ink == Ink.Dots);
        Assert.Equal(
            effect.Estimates.SelectMany(one => new[] { one.Treated, one.Control }).Distinct().Order(),
            dots.SelectMany(layer => layer.Points, (_, point) => point.Y).Distinct().Order()
        );
        foreach ((Layer line, Layer marks) in layers.Where(layer => layer.Ink == Ink.Line).Zip(dots))
        {
            Assert.True(line.Points.Count > 2 * marks.Points.Count);
            Assert.All(marks.Points, mark => Runs.Within(mark.Y, line.Points.Last(at => at.X <= mark.X).Y, 0.001));
        }
    }

    [Theory]
    [InlineData("secret |")]
    [InlineData("secret | kind=balance,")]
    [InlineData("secret | kind=distribution,")]
    [InlineData("hidden |")]
    [InlineData("hidden | kind=curve,")]
    [InlineData("hidden | kind=forest,")]
    [InlineData("hidden_mean | kind=arms,")]
    [InlineData("hidden, hidden_mean |")]
    [InlineData("hidden_bounds |")]
    public void A_figure_of_one_model_has_none_of_the_script_s_names(string subject)
    {
        const string Named = """
            terms secrets = x1 + x2
            model secret = (d == 1) ~ secrets | method=mle
            effect hidden = risk(days, died) using secret | at=[5, 10]
            effect hidden_mean = ate(y) using secret
            sensitivity hidden_bounds = hidden_mean | gamma=2
            """;
        Runs.Ok($"{Named}\nplot {subject} to=\"p.svg\"", Runs.Cohort, InScratch);
        Assert.DoesNotMatch("secret|hidden(?! confounder)|TRUE|FALSE|[Mm]odel", TextOf("p.svg"));
    }

    [Fact]
    public void Limits_set_the_ticks_and_empty_text_removes_the_titles_and_the_caption()
    {
        const string Plot = """
            effect e = survival(days, died) using m | at=15
            plot e | to="p.svg", xlim=[0, 8], ylim=[0.5, 1], xtitle="", ytitle="", caption="", counts=false
            """;
        Runs.Ok(Study + Plot, Runs.Cohort, InScratch);
        Assert.Equal("Treated Control 0 1 2 3 4 5 6 7 8 0.5 0.6 0.7 0.8 0.9 1", TextOf("p.svg"));
    }

    [Fact]
    public void Absolute_differences_are_the_table_s_without_their_signs()
    {
        Model model = Results.Get<Model>("m");
        IReadOnlyList<BalanceRow> rows = model.Balance().Rows;
        Canvas canvas = new BalanceFigure([model], rows) { IsAbsolute = true }.Draw();
        Assert.Contains(rows, row => row.SmdBefore < 0);
        Assert.Equal(
            rows.Select(row => Math.Abs(row.SmdBefore)).OrderDescending(),
            canvas.Panels[0].Layers[0].Points.Select(at => at.X)
        );
    }

    [Theory]
    [InlineData("d", "", "Treated", "Control")]
    [InlineData("d == 1", "", "Treated", "Control")]
    [InlineData("ifelse(d, \"Surgery\", \"Drugs\")", ", treated=\"Surgery\"", "Surgery", "Drugs")]
    [InlineData("ifelse(d, \"yes\", \"no\")", "", "Quit: yes", "Quit: no")]
    public void A_legend_has_the_arms_labels_or_else_their_roles(string arm, string option, string first, string second)
    {
        RunResult run = Runs.Ok(
            $"let arm = {arm}\nlabel arm = \"Quit\"\nmodel m = arm ~ x1 | method=mle{option}\n"
                + "effect e = risk(days, died) using m | at=10",
            Runs.Cohort
        );
        Assert.Equal(
            [first, second],
            new SurvivalFigure(run.Get<Effect>("e"), Serial).Draw().Keys.Select(key => key.Name)
        );
    }

    [Fact]
    public void Weights_that_balance_a_category_exactly_give_both_arms_the_sample_s_shares()
    {
        Model model = Model.Fit(Runs.Cohort, "d ~ site | method=mle");
        Canvas canvas = new DistributionFigure(model, Serial).Draw(DistributionFigure.Covariates(model.Plan.Frame));
        double[] PerCent(Func<int, bool> counts)
        {
            string?[] sites = [.. Runs.Cohort.Text("site").Where((_, row) => counts(row))];
            return
            [
                .. sites
                    .Order(StringComparer.Ordinal)
                    .CountBy(site => site!)
                    .Select(n => 100.0 * n.Value / sites.Length),
            ];
        }

        Runs.Near(
            PerCent(row => Runs.Cohort["d"][row] == 1),
            canvas.Panels[0].Layers[0].Points.Select(at => at.X),
            1e-9
        );
        Assert.All(canvas.Panels[1].Layers, arm => Runs.Near(PerCent(_ => true), arm.Points.Select(at => at.X), 1e-6));
    }

    [Fact]
    public void A_distribution_shows_the_balance_table_s_distance()
    {
        Model model = Results.Get<Model>("w");
        Canvas canvas = new DistributionFigure(model, Serial).Draw(DistributionFigure.Covariates(model.Plan.Frame));
        BalanceRow row = model.Balance().Rows[0];
        Assert.Equal(FormattableString.Invariant($"Before weighting (KS {row.KsBefore:F3})"), canvas.Panels[0].Title);
        Assert.Equal(FormattableString.Invariant($"After weighting (KS {row.KsAfter:F3})"), canvas.Panels[1].Title);
    }

    [Fact]
    public void Overlap_has_every_arm_in_every_panel_and_all_of_its_weight()
    {
        Canvas canvas = OverlapFigure.Of(Results.Get<Model>("three"), Serial);
        Assert.Equal([3, 3, 3, 3, 3, 3], canvas.Panels.Select(panel => panel.Layers.Count));
        Assert.All(canvas.Panels.SelectMany(panel => panel.Layers), bars =>
            Runs.Near(100, bars.Points.Sum(corner => corner.Y) / 2, 1e-9)
        );
    }

    [Fact]
    public void Bins_of_whole_numbers_hold_equally_many()
    {
        double[] values = Vectors.Build(100, i => i);
        DataPoint[] outline = new Histogram(values).Outline(Vectors.Filled(100, 0.01));
        Assert.All(outline[1..^1], corner => Runs.Near(5, corner.Y, 1e-9));
    }

    [Fact]
    public void An_outlier_goes_into_the_end_bin()
    {
        var bins = new Histogram([.. Vectors.Build(199, i => i), 1e30], mayCut: true);
        Assert.True(bins.IsCut);
        Assert.InRange(bins.Scale.Most, 198, 250);
        Runs.Near(100, bins.Outline(Vectors.Filled(200, 0.005)).Sum(corner => corner.Y) / 2, 1e-9);
    }

    [Fact]
    public void The_effect_on_a_constant_is_drawn_at_zero()
    {
        Effect effect = Results.Get<Model>("m").Effect("ate(0 * y + 5.1)");
        Assert.Equal([0, 0, 0], new EstimateFigure(effect).MarkOf(effect.Parts[0].Estimates[0]).Values);
    }

    [Fact]
    public void A_balance_plot_has_every_column_or_says_what_it_leaves_out()
    {
        Model model = Model.Fit(Runs.Cohort, "d ~ x1 + x2 + factor(school) | method=mle");
        IReadOnlyList<BalanceRow> rows = model.Balance().Rows;
        Assert.InRange(rows.Count, 55, 80);
        Assert.Equal(rows.Count, new BalanceFigure([model], rows).Draw().Panels[0].Y.Rows!.Count);

        Canvas few = new BalanceFigure([model], rows) { Top = 4 }.Draw();
        Assert.Contains($"4 of {rows.Count} columns", few.Notes[^1], StringComparison.Ordinal);
        Assert.Contains(
            rows.Select(row => row.SmdAfter).MaxBy(Math.Abs),
            few.Panels[0].Layers[1].Points.Select(at => at.X)
        );
    }

    [Fact]
    public void A_ratio_and_its_inverse_are_equally_far_from_no_effect()
    {
        Scale scale = new EstimateFigure(Results.Get<Effect>("risk")).AsForest().Panels[0].X;
        Assert.Equal(1, scale.Guide);
        Runs.Near(scale.Place(1) - scale.Place(0.5), scale.Place(2) - scale.Place(1), 1e-12);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0.999, 1.0001)]
    [InlineData(0.3, 1)]
    [InlineData(1, 9)]
    [InlineData(1e-200, 1e250)]
    [InlineData(0, double.PositiveInfinity)]
    public void A_log_axis_has_a_few_ticks_and_one_is_at_1(double least, double most)
    {
        double[] ticks = Scale.OfEffects([new Mark(0, 1, least, most)], isRatio: true).LogTicks(8);
        Assert.InRange(ticks.Length, 2, 9);
        Assert.Contains(ticks, tick => Math.Abs(tick - 1) < 1e-12);
    }

    [Fact]
    public void Twenty_arms_differ_without_colour() =>
        Assert.Equal(
            20,
            Enumerable.Range(0, 20).Select(Look.Of).DistinctBy(look => (look.Dashes, look.Marker)).Count()
        );

    [Fact]
    public void A_PNG_has_the_size_asked_and_a_PDF_carries_its_font()
    {
        const string Size = "width=4, height=3, title=\"Возраст, ηλικία\"";
        Runs.Ok(
            $"{Study}plot plain | to=\"p.png\", dpi=200, {Size}\nplot plain | to=\"p.pdf\", {Size}",
            Runs.Cohort,
            InScratch
        );
        byte[] png = File.ReadAllBytes(scratch.PathOf("p.png"));
        using var image = SKBitmap.Decode(png);
        Assert.Equal((800, 600), (image.Width, image.Height));
        Assert.Equal(7874, BinaryPrimitives.ReadInt32BigEndian(png.AsSpan(png.AsSpan().IndexOf("pHYs"u8) + 4)));
        Assert.True(image.Pixels.Take(800 * 55).Count(dot => dot.Red < 100) > 300, "The title has no ink.");

        string pdf = Encoding.Latin1.GetString(File.ReadAllBytes(scratch.PathOf("p.pdf")));
        Assert.All((string[])["/MediaBox [0 0 288 216]", "/FontFile2", "Inter"], part =>
            Assert.Contains(part, pdf, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Without_the_package_the_error_names_it() =>
        Assert.Contains(
            "package Ips.Publishing",
            Assert.Throws<IpsException>(() => PlotPrinter.Load("Printer, Absent")).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("m | to=\"p.jpg\"", ".svg, .png or .pdf")]
    [InlineData("m | to=\"p.svg\", kind=arms", "plot an effect")]
    [InlineData("cox | to=\"p.svg\", kind=forest", "only one")]
    [InlineData("plain | to=\"p.svg\", kind=curve", "kind=forest")]
    [InlineData("m | to=\"p.svg\", terms=x1", "kind=distribution")]
    [InlineData("m | to=\"p.svg\", kind=distribution, terms=x9", "x9")]
    [InlineData("plain, m | to=\"p.svg\"", "m is neither")]
    [InlineData("plain, data | to=\"p.svg\"", "data is neither")]
    [InlineData("plain, plain | to=\"p.svg\"", "listed twice")]
    [InlineData("plain, risk | to=\"p.svg\", kind=arms", "only be forest")]
    [InlineData("plain | to=\"p.svg\", absolute=true", "balance plot")]
    [InlineData("both | to=\"p.svg\", absolute=true, measure=ks", "Remove one")]
    [InlineData("m | to=\"p.svg\", counts=false", "no counts")]
    [InlineData("alive | to=\"p.svg\", kind=curve, counts=false", "no counts")]
    [InlineData("risk | to=\"p.svg\", xlim=[0, 2]", "must be positive")]
    [InlineData("risk | to=\"p.svg\", ylim=[0, 2]", "has rows")]
    [InlineData("alive | to=\"p.svg\", xlim=[2, 1]", "the smaller first")]
    [InlineData("alive | to=\"p.svg\", ylim=1", "two different numbers")]
    [InlineData("m | to=\"p.svg\", dpi=100", ".png")]
    [InlineData("m | to=\"p.svg\", width=600", "inches")]
    [InlineData("both | to=\"p.svg\", height=1", "height of at least")]
    [InlineData("m | to=\"p.png\", width=100, height=100", "Lower dpi=")]
    [InlineData("m | to=\"p.pdf\", title=\"年齢\"", "Write an .svg")]
    public void A_plot_that_cannot_be_made_says_why_and_writes_nothing(string plot, string words)
    {
        Assert.Contains(
            words,
            Runs.Error($"{Study}plot {plot}", Runs.Cohort, InScratch).Message,
            StringComparison.Ordinal
        );
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    private static IEnumerable<XElement> Texts(XElement svg) =>
        svg.Descendants().Where(node => node.Name.LocalName == "text");

    private string TextOf(string name) =>
        string.Join(' ', Texts(XElement.Load(scratch.PathOf(name))).Select(text => text.Value));
}
