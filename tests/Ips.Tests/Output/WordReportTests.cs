using System.Text.RegularExpressions;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Ips.Runtime.Output;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Ips.Tests.Output;

public sealed class WordReportTests : IDisposable
{
    private const string Author = "Notes for the author";
    private const string Plain = "model m = d ~ x1 + x2 | method=mle\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_has_the_methods_and_then_numbered_tables_and_figures()
    {
        Written paper = Write(
            $"{Plain}effect e = ate(y) using m\neffect r = risk(days, died) using m | at=[5, 10]\n"
                + "regress c = Surv(days, died) ~ d using m\nsensitivity e\nbalance m\ntest m | draws=20"
        );
        Assert.Equal(["A paper", "Methods"], paper.Lines[..2]);
        Assert.Contains("(Cox 1972)", paper.Lines[3], StringComparison.Ordinal);
        Assert.Contains(paper.Lines, line => line.StartsWith("Cox, D. R. (1972)", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Range(1, paper.Tables).Select(n => $"Table {n}"), paper.Captions("Table"));
        Assert.Equal(Enumerable.Range(1, paper.Pictures).Select(n => $"Figure {n}"), paper.Captions("Figure"));
        Assert.Contains("Figure 1. Flow of the data from the source to the analysis.", paper.Lines);
        Assert.Contains(paper.Lines, line => line.StartsWith("Table 1. Characteristics", StringComparison.Ordinal));
    }

    [Fact]
    public void Warnings_and_the_names_of_results_are_only_in_the_last_section()
    {
        Written paper = Write(
            "model m = d ~ x1 + factor(school) | method=mle\neffect secret = ate(y) using m | cap=0.99"
        );
        Assert.NotEmpty(paper.Run.Warnings);
        Assert.All(paper.Run.Warnings.Select(warning => warning.Message).Append("secret"), text =>
        {
            Assert.DoesNotContain(text, paper.ForReaders, StringComparison.Ordinal);
            Assert.Contains(paper.Lines, line => line.Contains(text, StringComparison.Ordinal));
        });
    }

    [Fact]
    public void Users_text_stays_text() =>
        Assert.Contains(
            "on the mean of </w:t>&{ PAGE } for",
            Write($"label y = \"</w:t>&{{ PAGE }}\"\n{Plain}effect e = ate(y) using m").ForReaders,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_figure_that_the_font_cannot_draw_is_named_for_the_author()
    {
        Written paper = Write($"label d = \"治療\"\n{Plain}effect e = ate(y) using m");
        Assert.Contains("the effect of 治療", paper.ForReaders, StringComparison.Ordinal);
        Assert.Contains(paper.Lines, line => line.StartsWith("Not shown: Flow", StringComparison.Ordinal));
    }

    [Fact]
    public void A_wide_table_turns_its_own_page_and_no_other()
    {
        IEnumerable<int> all = Enumerable.Range(1, 10);
        Written paper = Write(
            string.Concat(all.Select(n => $"model m{n} = d ~ x1 | method=none\n"))
                + $"effect e = ate(y) using {string.Join(", ", all.Select(n => $"m{n}"))}"
        );
        Assert.Equal([false, true, false], paper.AreWide);
    }

    [Theory]
    [InlineData("events/competing", "Aalen and Johansen 1978.*Fine and Gray 1999")]
    [InlineData("did/event", "Callaway and Sant'Anna 2021.*Sant'Anna and Zhao 2020.*each unit's periods")]
    [InlineData("sequential/split", "Brumback 2000.*split each unit's follow-up.*multiplies the weights")]
    [InlineData("doses/contrast", "Tübbicke 2022")]
    [InlineData("incomplete/copies", "Rubin 1987")]
    [InlineData("incomplete/indicator", "Rosenbaum and Rubin 1984")]
    [InlineData("incomplete/strata", "Binder 1983")]
    [InlineData("balancing/compliers", "Hainmueller 2012.*Imbens and Angrist 1994")]
    public void Every_design_has_its_sources_and_all_its_figures(string name, string methods)
    {
        string script = Places.InRepository($"tests/cases/{name}.ips");
        string target = scratch.PathOf("p.docx").Replace('\\', '/');
        RunResult run = Script
            .Compile(
                $"{File.ReadAllText(script)}\nreport \"{target}\"",
                new ScriptOptions { Folder = Path.GetDirectoryName(script) }
            )
            .Run();
        Written paper = Read(Runs.Succeeded(run));
        Assert.Matches(methods, string.Join(' ', paper.Lines.TakeWhile(line => line != "Results")));
        Assert.DoesNotContain(paper.Lines, line => line.StartsWith("Not shown", StringComparison.Ordinal));
    }

    [Fact]
    public void The_weighted_estimate_leads_and_keeps_its_sign()
    {
        Written paper = Write($"{Plain}model crude = d ~ x1 | method=none\neffect e = qte(-y) using crude, m");
        Assert.Matches(
            @"^By model Logit, .* is −\d.* to −\d.*\(−\d.*also has model Crude",
            paper.Lines.SkipWhile(line => line != "Results").ElementAt(1)
        );
    }

    [Fact]
    public void The_methods_speak_in_labels_and_list_the_terms_once()
    {
        Written paper = Write(
            """
            let moved = !died & ill
            label died = "Death"
            label moved = "Moving"
            label x1 = "Age, years"
            terms all = ns(x1, 3) + x2 + x3
            model m = d ~ all | method=mle, subset=x1 > -2
            effect r = risk(days, died) using m | at=10, competing=moved
            regress c = Surv(days, died) ~ d using m
            effect e = ate(later) using m | observed=d + all
            """
        );
        Assert.Contains(
            "on a natural spline (3 df) of Age, years; x2; and x3,",
            paper.Lines[2],
            StringComparison.Ordinal
        );
        Assert.Matches(
            @"risk of Death for those with \(Age, years\) > -2.*Death as the event and Moving as a competing event"
                + @".*which \d+ rows lacked, from a logit regression on d and the terms of the weights.*of the time to Death",
            paper.Lines[3]
        );
    }

    [Fact]
    public void A_script_s_own_Table_1_is_the_paper_s()
    {
        Written paper = Write($"{Plain}balance t = m | median=x2, terms=x3");
        Assert.Single(paper.Lines, line => line.Contains("Characteristics by", StringComparison.Ordinal));
        Assert.Contains(paper.Lines, line => line.Contains("x2, median", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_the_package_the_error_names_it() =>
        Assert.Matches(
            @"\.docx file needs the package Ips\.Publishing.*\.html",
            Assert.Throws<IpsException>(() => PaperFormat.Load("Absent.Writer, Absent")).Message
        );

    private Written Write(string statements) =>
        Read(
            Runs.Ok(
                $"{statements}\nreport \"p.docx\" | title=\"A paper\"",
                Runs.Cohort,
                new ScriptOptions { Folder = scratch.Folder }
            )
        );

    private Written Read(RunResult run)
    {
        using var file = WordprocessingDocument.Open(scratch.PathOf("p.docx"), false);
        Assert.Empty(new OpenXmlValidator().Validate(file).Select(error => error.Description));
        Word.Body body = file.MainDocumentPart!.Document!.Body!;
        return new Written(
            run,
            [.. body.Descendants<Word.Paragraph>().Select(paragraph => paragraph.InnerText)],
            body.Elements<Word.Table>().Count(),
            file.MainDocumentPart.ImageParts.Count(),
            [.. body.Descendants<Word.PageSize>().Select(page => page.Width!.Value > page.Height!.Value)]
        );
    }

    private sealed record Written(RunResult Run, string[] Lines, int Tables, int Pictures, bool[] AreWide)
    {
        public string ForReaders => string.Join('\n', Lines.TakeWhile(line => line != Author));

        public IEnumerable<string> Captions(string kind) =>
            Lines.Select(line => Regex.Match(line, $@"^{kind} \d+(?=\. )").Value).Where(number => number.Length > 0);
    }
}
