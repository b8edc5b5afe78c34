using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Tests.Language;

/// <summary>A row of the fit must get its fitted score, alone or with others, and in any form that means the same.</summary>
public sealed class SchemaTests
{
    private static readonly int[] Codes = [.. Runs.Smooth["school"].Select(school => 1 + ((int)school % 3))];

    private static readonly Dictionary<string, Column> Forms = new()
    {
        ["numbers"] = Numbers(code => code),
        ["digits"] = Texts("1", "2", "3"),
        ["padded"] = Texts("01", "02", "03"),
        ["words"] = Texts("low", "mid", "high"),
        ["labels"] = Labelled(code => code, "low", "mid", "high"),
        ["renumbered"] = Labelled(code => 4 - code, "high", "mid", "low"),
        ["relabelled"] = Labelled(code => code, "red", "green", "blue"),
        ["flags"] = Numbers(code => code == 1 ? 1 : 0) with { IsLogical = true },
        ["bits"] = Numbers(code => code == 1 ? 1 : 0),
        ["truths"] = Texts("TRUE", "FALSE", "FALSE"),
    };

    [Theory]
    [InlineData("g", "digits", "numbers")]
    [InlineData("g", "padded", "numbers")]
    [InlineData("g", "words", "labels")]
    [InlineData("g", "truths", "flags")]
    [InlineData("factor(g)", "numbers", "digits")]
    [InlineData("factor(g)", "numbers", "labels")]
    [InlineData("factor(g)", "labels", "numbers")]
    [InlineData("factor(g)", "labels", "words")]
    [InlineData("factor(g)", "labels", "renumbered")]
    [InlineData("factor(g)", "flags", "bits")]
    [InlineData("factor(g)", "bits", "flags")]
    [InlineData("relevel(factor(g), '3')", "numbers", "digits")]
    [InlineData("factor(g, levels = ['mid', 'high', 'low'])", "labels", "renumbered")]
    [InlineData("g", "labels", "words")]
    [InlineData("g", "labels", "renumbered")]
    [InlineData("I(g == \"mid\")", "labels", "numbers")]
    [InlineData("g * x2", "flags", "bits")]
    [InlineData("g", "flags", "truths")]
    [InlineData("g", "bits", "flags")]
    public void A_column_may_come_in_another_form(string terms, string fitted, string given)
    {
        Model model = Fit(terms, With(fitted));
        Runs.Near(model.Scores, model.Predict(With(given)), 1e-12);
        EachRowAloneGetsItsScore(model, With(given));
    }

    [Theory]
    [InlineData("g", "words", "numbers", "not fitted to")]
    [InlineData("g", "padded", "digits", "not fitted to")]
    [InlineData("factor(g)", "numbers", "padded", "not fitted to")]
    [InlineData("factor(g)", "numbers", "words", "not fitted to")]
    [InlineData("factor(g)", "labels", "relabelled", "in the fit, and is")]
    [InlineData("I(g == \"01\")", "padded", "numbers", "'g' held text in the fit, and holds numbers")]
    [InlineData("g", "numbers", "digits", "'g' held numbers in the fit, and holds text")]
    [InlineData("g", "numbers", "flags", "'g' held numbers in the fit, and holds true or false")]
    [InlineData("g", "flags", "numbers", "'g' held true or false in the fit, and holds numbers")]
    [InlineData("g", "flags", "words", "'g' held true or false in the fit, and holds text")]
    [InlineData("first(x2, g)", "words", "words", "first(x2, g) depends on")]
    [InlineData("I(row() / 500)", "words", "words", "row() depends on")]
    public void What_cannot_be_scored_is_named(string terms, string fitted, string given, string words)
    {
        Model model = Fit(terms, With(fitted));
        Assert.Contains(
            words,
            Assert.Throws<IpsException>(() => model.Predict(With(given))).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("I(x2 - mean(x2)) + I(x3 / sd(x3)) + I(x4 - min(x4)):I(max(x2) - x2)")]
    [InlineData("scale(x2) + poly(scale(x3), 3) + factor(x4 > mean(x4 - mean(x2)))")]
    [InlineData("ifelse(missing(gappy), mean(gappy), gappy)")]
    [InlineData("ifelse(missing(gappy), x2 / sd(x2), scale(gappy))")]
    [InlineData("ifelse(x2 > min(x2) - 1, x3, gappy)")]
    [InlineData("ns(x2, 3) * I(x3 > median(x3)) + bs(x4, knots = quantile(x4, [0.3, 0.6]))")]
    [InlineData("cut(x2, 3) + cut(x3, quantile(x3, [0, 0.5, 1]), include.lowest = true)")]
    [InlineData("relevel(x2 > 0, true) + factor(round(x3 / 9 + 0.5), levels = [1, 0]) + I(school %in% [1, 2, 3])")]
    [InlineData("I(x2 * mean(first(x3, school)))")]
    public void Summaries_are_those_of_the_fit(string terms)
    {
        Table table = Runs.Smooth.With("gappy", Runs.Smooth["x4"].Select((x, i) => i % 4 == 0 ? double.NaN : x));
        EachRowAloneGetsItsScore(Fit(terms, table), table);
    }

    [Fact]
    public void Codes_of_one_number_are_told_apart_by_their_spelling()
    {
        NumberColumn spelt = Numbers(code => code == 3 ? 7 : 42) with { Spellings = Texts("0042", "042", "07").Values };
        Table table = Runs.Smooth.With("g", spelt);
        Model model = Fit("factor(g)", table);
        EachRowAloneGetsItsScore(model, table);
        EachRowAloneGetsItsScore(model, table.With("g", Texts("0042", "042", "07")));
        Assert.Throws<IpsException>(() => model.Predict(table.With("g", spelt.Values)));
    }

    [Fact]
    public void A_label_that_codes_share_means_them_all()
    {
        Table table = Runs.Smooth.With("g", Labelled(code => code, "low", "other", "other"));
        Model model = Fit("I(g == \"other\")", table);
        Assert.Empty(model.Warnings);
        Runs.Near(Fit("I(g > 1)", table).Scores, model.Predict(With("numbers")), 1e-12);
    }

    [Fact]
    public void New_rows_need_no_param_and_no_column_that_was_only_summarised()
    {
        Model model = Runs.Ok("param k = 2\nparam unused = 3\nmodel m = d ~ I(k * x1 - mean(x2)) | method=mle")
            .Get<Model>("m");
        Table rows = new Table(500).With("x1", Runs.Smooth["x1"]).With("k", Runs.Smooth["x3"]);
        Runs.Near(model.Scores, model.Predict(rows), 1e-12);
        Assert.Equal(["k"], model.Plan.Frame.Design.Schema.Parameters.Keys);
    }

    [Fact]
    public void A_column_with_no_value_gives_no_score_whatever_its_type()
    {
        Model model = Fit("I(g == \"mid\")", With("words"));
        Table rows = new Table(1).With("x1", [(string?)null]).With("g", [double.NaN]);
        Assert.Equal([double.NaN], model.Predict(rows));
        Assert.Empty(model.Predict(rows.Where(_ => false)));
    }

    [Fact]
    public void Threads_that_score_different_rows_do_not_disturb_each_other()
    {
        Table table = With("words");
        Model model = Fit("g * scale(x2) + poly(x3, 2)", table);
        var scores = new double[table.RowCount];
        Parallel.For(0, scores.Length, row => scores[row] = model.Predict(table.Pick([row]))[0]);
        Runs.Near(model.Scores, scores, 1e-12);
    }

    [Fact]
    public void A_schema_s_expressions_survive_as_text()
    {
        Model model = Fit("I(x2 * 0.12345678901234567 - mean(x3 * 1.0000000000000002e-7)) + poly(x4, 2)", Runs.Smooth);
        DesignMatrix fitted = model.Plan.Frame.Design;
        static CodedVariable Reread(CodedVariable variable) =>
            new(
                ScriptParser.ParseExpression(new SourceText("", Deparser.PrintExactly(variable.Expression))),
                variable.Coding
            );
        DesignSchema reread = fitted.Schema with { Variables = [.. fitted.Schema.Variables.Select(Reread)] };
        DesignMatrix built = reread.Build(Runs.Smooth, new Scope().HostFunctions).Design;
        Assert.Equal(fitted.Names, built.Names);
        Assert.All(fitted.Names.Index(), name =>
            Assert.Equal(fitted.Values.Column(name.Index).ToArray(), built.Values.Column(name.Index).ToArray())
        );
    }

    [Fact]
    public void A_design_knows_each_column_s_variables_and_levels()
    {
        DesignMatrix design = Fit("g * poly(x2, 2)", With("words")).Plan.Frame.Design;
        Assert.Empty(design.Columns[0].Parts);
        Assert.Equal(
            design.Names.Skip(1),
            design.Columns.Skip(1).Select(column => string.Join(':', column.Parts.Select(part => part.Name)))
        );
        Assert.Equal(
            [("mid", true), ("2", false)],
            design.Columns[^1].Parts.Select(part => (part.Suffix, part.IsLevel))
        );
    }

    private static Model Fit(string terms, Table table) => Model.Fit(table, $"d ~ x1 + {terms} | method=mle");

    private static void EachRowAloneGetsItsScore(Model model, Table table) =>
        Runs.Near(
            model.Scores.Take(24),
            Enumerable.Range(0, 24).Select(row => model.Predict(table.Pick([row]))[0]),
            1e-12
        );

    private static Table With(string form) => Runs.Smooth.With("g", Forms[form]);

    private static NumberColumn Numbers(Func<int, double> number) => new([.. Codes.Select(number)]);

    private static TextColumn Texts(params string[] texts) => new([.. Codes.Select(code => texts[code - 1])]);

    private static NumberColumn Labelled(Func<int, double> number, params string[] labels) =>
        Numbers(number) with
        {
            Labels = labels.Index().ToDictionary(pair => pair.Index + 1.0, pair => pair.Item),
        };
}
