using System.Net;
using System.Text.RegularExpressions;

namespace Ips.Tests.Output;

public sealed class ReportTests : IDisposable
{
    private const string Plain = "model m = d ~ x1 + x2 | method=mle\n";

    private readonly Scratch scratch = new();
    private string page = "";

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_opens_with_the_findings_and_has_Table_1()
    {
        RunResult result = Write($"label y = \"Earnings\"\n{Plain}effect e = ate(y) using m | level=0.9");
        EffectEstimate one = result.Estimates()[0];
        Assert.Equal("Findings", Regex.Match(page, "<h2[^>]*>([^<]*)").Groups[1].Value);
        Assert.Contains(
            FormattableString.Invariant(
                $"on the mean of Earnings for everyone is {one.Estimate:F3} (90% interval {one.Lower:F3} to {one.Upper:F3})."
            ),
            Section("Findings"),
            StringComparison.Ordinal
        );
        Assert.Matches("(?s)Before weighting.*After weighting.*x1.*x2", Section("Table 1"));
    }

    [Fact]
    public void A_curve_s_finding_counts_the_intervals_that_exclude_no_effect()
    {
        RunResult result = Write($"{Plain}effect e = survival(days, died) using m | at=seq(3, 15, 2), contrast=ratio");
        int clear = result.Estimates().Count(one => one.P < 0.05);
        Assert.InRange(clear, 1, 6);
        Assert.Contains($"excludes 1 for {clear} of the 7 estimates", Section("Findings"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_regression_s_finding_is_about_the_treatment_and_not_a_column_named_like_it()
    {
        RunResult result = Write($"let dose = x3\n{Plain}regress r = ill ~ dose + d using m | family=binomial");
        double ratio = Math.Exp(result.Get<Regression>("r").Find("d").Estimate);
        Assert.Matches(
            FormattableString.Invariant($@"odds ratio .* is {ratio:F3} \([^)]*\) for d\."),
            Section("Findings")
        );
    }

    [Fact]
    public void A_warning_stands_with_the_results_that_it_concerns_and_with_no_other()
    {
        RunResult result = Write(
            $"{Plain}model rare = d ~ x1 + factor(school) | method=mle\neffect sound = ate(y) using m\neffect shaky = ate(y) using rare"
        );
        string warning = result.Warning("separation");
        string[] effects = Section("Effects").Split("(shaky)");
        Assert.DoesNotContain(warning, effects[0], StringComparison.Ordinal);
        Assert.Contains(warning, effects[1], StringComparison.Ordinal);
        Assert.Contains(warning, Section("Models"), StringComparison.Ordinal);
        Assert.DoesNotContain(warning, Section("Data"), StringComparison.Ordinal);
        Assert.Matches(@"By model Logit 1,.* details\s+By model Logit 2,.* \d warnings?\n", Section("Findings"));
        Assert.All(Regex.Matches(page, "href=\"#([^\"]*)"), link =>
            Assert.Contains($" id=\"{link.Groups[1].Value}\"", page, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(
        Plain + "effect e = ate(y) using m",
        "x1 and x2, fitted by maximum likelihood.*600 obs.*influence function",
        "1983"
    )]
    [InlineData("model m = d ~ x1 | weight=proj, link=probit", "probit.*integrated.*projection", "1983 2022")]
    [InlineData(
        "model m = d ~ x1 | method=cbps, cluster=school\neffect e = ate(y) using m",
        "clusters of school.*clustering",
        "2014 1983"
    )]
    [InlineData(
        Plain + "effect e = ato(y) using m | adjust=x3, bootstrap=5",
        "doubly robust.*overlap.*x3.*5 bootstrap",
        "1979 2018 1994 1983"
    )]
    [InlineData(
        Plain + "effect e = ate(later) using m | observed=x3, trim=0.1",
        @"\[0.1, 0.9\].*observed outcome.*x3",
        "2009 1983 2013"
    )]
    [InlineData(
        Plain + "effect e = ate(y) using m\nsensitivity e\ntest m | draws=20",
        "20 multiplier.*up to 3",
        "1983 2019 2006 2019"
    )]
    [InlineData(
        Plain + "regress r = Surv(days, died) ~ d + x3 using m",
        @"Cox.*d and x3.*Breslow.*log scale",
        "1972 1994 1983 2017"
    )]
    [InlineData(
        "model m = took ~ x1 | instrument=offer, compliers=kappa",
        "instrument for took.*local integrated",
        "2003 1983 2022"
    )]
    [InlineData(
        "model m = took ~ x1 | instrument=offer, compliers=wald",
        "as the integrated.*normalised",
        "1983 2022 2011"
    )]
    [InlineData("model m = drug ~ 1 | arms=3, method=mle", "3 arms.*multinomial.*intercept alone", "2000")]
    [InlineData(
        "model c = d ~ x1 + x2 | method=none\n" + Plain + "effect e = qte(y) using c, m | at=0.5",
        @"model Logit, .* on x1 and x2.*inverse probability weights \(none for the crude",
        "2007 1983"
    )]
    [InlineData("model m = drug ~ x1 | arms=3, method=entropy", "We weighted the 3 arms of drug", "2012 2012")]
    [InlineData(
        "model c = d ~ x1 | method=none\neffect e = ate(y) using c | adjust=x2",
        "by regression adjustment.*the influence function; 95%",
        ""
    )]
    [InlineData(
        "label x1 = \"Age\"\nkeep x1 >= -1\n" + Plain + "effect e = risk(days, died) using m | at=5",
        "kept the rows where Age ≥ -1.*Kaplan-Meier",
        "1958 1983"
    )]
    public void The_methods_say_what_was_run_and_cite_nothing_else(string script, string pattern, string years)
    {
        Write(script);
        string methods = Section("Methods");
        Assert.Matches(pattern, methods);
        Assert.Equal(
            years,
            string.Join(' ', Regex.Matches(methods, @"\((\d{4})\)\.").Select(year => year.Groups[1].Value))
        );
        Assert.Equal(
            script.Contains("bootstrap", StringComparison.Ordinal),
            methods.Contains("bootstrap draws", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Models_of_the_same_rows_share_a_flow_diagram()
    {
        Write($"{Plain}model c = d ~ x1 | method=none\nmodel some = d ~ x1 | method=mle, subset=x1 > 0");
        Assert.Matches(
            @"(?s)for models Logit 1 and Crude.*all analysed.*n = 600.*for model Logit 2.*Did not meet: x1 > 0",
            Section("Data")
        );
    }

    [Fact]
    public void A_script_with_no_result_has_no_findings_or_methods()
    {
        Write("keep x1 > 0");
        Assert.Equal(
            ["Data", "How this was made"],
            Regex.Matches(page, "<h2[^>]*>([^<]*)").Select(h => h.Groups[1].Value)
        );
    }

    private RunResult Write(string statements)
    {
        RunResult result = Runs.Ok(
            $"{statements}\nreport \"r.html\"",
            Runs.Cohort,
            new ScriptOptions { Folder = scratch.Folder }
        );
        page = File.ReadAllText(scratch.PathOf("r.html"));
        return result;
    }

    /// <summary>Its text, without markup.</summary>
    private string Section(string heading) =>
        WebUtility.HtmlDecode(
            Regex.Replace(Regex.Match(page, $"(?s)>{heading}</h2>(.*?)<h2").Groups[1].Value, "<[^>]*>", "")
        );
}
