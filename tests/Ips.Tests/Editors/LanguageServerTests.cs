using System.Text.Json.Nodes;
using Ips.Lang.Specs;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;

namespace Ips.Tests.Editors;

public sealed class LanguageServerTests(Editor editor) : IClassFixture<Editor>
{
    private const string Data = "data \"study.csv\"\r\n";
    private const string Model = Data + "param k = 2\r\nlet old = age > 40\r\nmodel m = d ~ age\r\n";

    [Theory]
    [InlineData("modle n = d ~ age", "unknown-statement", "modle", "model")]
    [InlineData("model n = d ~ age | methd=mle", "unknown-option", "methd", "method")]
    [InlineData("model n = d ~ age | method=cpbs", "unknown-choice", "cpbs", "cbps")]
    [InlineData("let z = (\"😀é\" == \"a\") + aeg", "unknown-name", "aeg", "age")]
    [InlineData("let z = sqtr(age)", "unknown-function", "sqtr", "sqrt")]
    [InlineData("keep hometown == \"Ayr\"", "unknown-name", "hometown", "`home town`")]
    [InlineData("model long = d ~ age +\r\n  odl", "unknown-name", "odl", "old")]
    public void A_slip_is_marked_and_its_fix_mends_it(string line, string code, string wrong, string right)
    {
        editor.Type(Model + line);
        JsonNode error = Assert.Single(editor.Diagnostics(code));
        Assert.Equal(wrong, editor.TextOf(error["range"]));
        JsonNode? fixes = editor.Ask(
            "textDocument/codeAction",
            new
            {
                textDocument = new { uri = editor.Uri },
                range = error["range"],
                context = new { diagnostics = new[] { error } },
            }
        );
        string mended = editor.Apply(fixes![0]!["edit"]!["changes"]![editor.Uri]![0]!);
        Assert.Equal(Model + line.Replace(wrong, right, StringComparison.Ordinal), mended);
        editor.Type(mended + "\r\nkeep absent");
        Assert.Equal("absent", editor.TextOf(Assert.Single(editor.Diagnostics("unknown-name"))["range"]));
    }

    [Theory]
    [InlineData("{not json")]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("null")]
    [InlineData("{}")]
    [InlineData("""{"jsonrpc": "2.0", "method": 5}""")]
    [InlineData("""{"jsonrpc": "2.0", "method": null}""")]
    [InlineData("""{"jsonrpc": "2.0", "id": {}, "method": "a"}""")]
    [InlineData("""{"jsonrpc": "2.0", "method": "a", "params": 5}""")]
    [InlineData("""{"jsonrpc": "2.0", "id": 9999, "result": 1}""")]
    [InlineData("""{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {}}""")]
    public void A_malformed_message_does_not_end_the_server(string message)
    {
        using var own = new Editor();
        own.SendText(message);
        own.Type(Data + "keep aeg > 1");
        Assert.Equal("aeg", own.TextOf(Assert.Single(own.Diagnostics("unknown-name"))["range"]));
    }

    [Theory]
    [InlineData("file:/")]
    [InlineData("file://localhost/")]
    public void Data_is_found_beside_a_script_however_its_uri_starts(string scheme)
    {
        using var own = new Editor(scheme);
        own.Type(Data + "keep aeg > 1");
        Assert.Equal("aeg", own.TextOf(Assert.Single(own.Diagnostics(all => all.Length > 0))["range"]));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(5000)]
    public void The_diagnostics_are_those_of_a_check(int rows)
    {
        editor.Scratch.Write($"my study/{rows}.csv", Editor.Study(rows));
        string script = $"""
            param file = "{rows}.csv"
            data file | seed=3
            let inverse = 1 / (age - 20)
            model m = d ~ age
            effect e = ate(wage) using m | level=95
            model three = age ~ wage
            save m | to=file
            simulate s | reps=2 {"{"}
              data file
              model n = d ~ agee
              test n
            {"}"}
            data file | delimiter="ab"
            data "absent.csv"
            """;
        RunResult check = Script
            .Compile(script, new ScriptOptions { Folder = editor.Scratch.PathOf("my study") })
            .Check();
        string[] expected =
        [
            .. check
                .Errors.Concat(check.Warnings)
                .Select(one => $"{one.Line}:{one.Column} {one.Id} {one.Message}")
                .Order(),
        ];
        Assert.True(expected.Length >= 7);
        editor.Type(script);
        static string Show(JsonNode one) =>
            $"{(int)one["range"]!["start"]!["line"]! + 1}:{(int)one["range"]!["start"]!["character"]! + 1} {one["code"]} {one["message"]}";
        Assert.Equal(
            expected,
            editor.Diagnostics(all => all.Any(one => (int)one["severity"]! == 2)).Select(Show).Order()
        );
    }

    [Fact]
    public void CSharp_is_compiled_but_nothing_is_run_or_written()
    {
        string[] Files() => Directory.GetFileSystemEntries(editor.Scratch.Folder, "*", SearchOption.AllDirectories);
        string[] before = Files();
        string writes =
            Model
            + "save m | to=\"m.csv\"\r\nreport \"r.html\"\r\n"
            + $"csharp {{ File.WriteAllText(@\"{editor.Scratch.PathOf("ran")}\", $\"{{m.Objective}}\"); }}\r\n";
        editor.Type(writes + "csharp { Print(Normal.Sample(0, 1)); }");
        Assert.Single(editor.Diagnostics("unseeded"));
        editor.Type(writes + "csharp {\r\n  Print(\"😀\" + m.Objectiv);\r\n}");
        Assert.Equal("Objectiv", editor.TextOf(Assert.Single(editor.Diagnostics("csharp"))["range"]));
        Assert.Equal(before, Files());
    }

    [Fact]
    public void A_file_is_read_again_only_when_it_changes()
    {
        string path = editor.Scratch.Write("my study/changing.csv", "one\n1\n");
        void Expect(string line, string column)
        {
            editor.Type($"data \"changing.csv\"\n{line}");
            Assert.Contains(
                column,
                (string?)editor.Diagnostics("unknown-name")[0]["message"],
                StringComparison.Ordinal
            );
        }

        Expect("keep absent", "one");
        DateTime written = File.GetLastWriteTimeUtc(path);
        File.WriteAllText(path, "two\n1\n");
        File.SetLastWriteTimeUtc(path, written);
        Expect("let z = absent", "one");
        File.SetLastWriteTimeUtc(path, written.AddMinutes(1));
        Expect("keep absent", "two");
    }

    [Theory]
    [InlineData("data \"-\"")]
    [InlineData("data rows(3)\nsave data | to=\"study.csv\"\ndata \"study.csv\"")]
    public void A_table_that_only_a_run_has_causes_no_error(string start)
    {
        editor.Type(start + "\nkeep anything\ndata rows(2)\nkeep absent");
        Assert.Equal("absent", editor.TextOf(Assert.Single(editor.Diagnostics("unknown-name"))["range"]));
    }

    [Theory]
    [InlineData("mo‸", "model", "age")]
    [InlineData("model n = d ~ ‸", "age;old;k;`home town`;log(", "model")]
    [InlineData("model n = d ~ age +\r\n  ‸\r\nlet later = 1", "wage", "later")]
    [InlineData("model n = d ~ log(a‸\r\nshow m", "age", "show")]
    [InlineData("model n = d ~ age\r\n  | ‸", "method=;weight=", "age")]
    [InlineData("model n = d ~ age | method=‸", "ips;mle", "age")]
    [InlineData("model n = d ~ age | subset=max(age, ‸", "wage", "method=")]
    [InlineData("model n = d ~ age | treated=\"a|b\", we‸", "weight=", "wage")]
    [InlineData("let p = score(‸", "m", "age")]
    [InlineData("let q = cut(age, ‸", "breaks = ;k", "m")]
    [InlineData("keep old || ‸", "age", "keep")]
    [InlineData("effect e = ‸", "ate(", "age")]
    [InlineData("effect e = ate(‸", "wage", "ate(")]
    [InlineData("effect e = risk(age, old) using m | ‸", "competing=", "ties=")]
    [InlineData("regress r = ‸", "wage;Surv(", "ate(")]
    [InlineData("regress r = Surv(age, old) ~ d + ‸", "wage;strata(;offset(", "ate(")]
    [InlineData("regress r = Surv(age, old) ~ d using m | ties=‸", "breslow;efron", "age")]
    [InlineData("regress r = Surv(age, old) ~ d using m | competing=‸", "old", "strata(")]
    [InlineData("effect e = ate(wage) ‸", "using", "age")]
    [InlineData("effect e = ate(wage) using m\r\neffect f = ate(wage) using ‸", "m", "e")]
    [InlineData("effect e = ate(wage) using m\r\nshow ‸", "m;e", "age")]
    [InlineData("block b { let inner = 1 }\r\ndo ‸", "b", "m")]
    [InlineData("block b { let inner = 1 }\r\ndo b\r\nkeep ‸", "inner", "b")]
    [InlineData("simulate s {\r\n data rows(9)\r\n let x = 1\r\n keep ‸", "x;k", "age;old")]
    [InlineData("simulate s {\r\n data rows(9)\r\n let x = 1\r\n}\r\nkeep ‸", "age;old", "x")]
    [InlineData("panel age | time=‸", "age;old", "period")]
    [InlineData("let v = max(age, ‸", "by = ;age", "default = ")]
    [InlineData("split age | every=5, event=old\r\nkeep ‸", "age;old;period;lost", "m")]
    [InlineData("csharp { Print(‸", "m;Data;Print(", "age")]
    [InlineData("keep age # ‸", "", "age;model")]
    [InlineData("keep age == \"a‸", "", "age")]
    public void Completion_offers_what_fits(string rest, string offered, string withheld)
    {
        string[] labels = Complete(Model + rest);
        Assert.All(offered.Split(';', StringSplitOptions.RemoveEmptyEntries), word => Assert.Contains(word, labels));
        Assert.All(withheld.Split(';'), word => Assert.DoesNotContain(word, labels));
    }

    [Fact]
    public void Completion_has_every_entry_of_the_tables()
    {
        Assert.Equal(StatementShapes.All.Select(shape => shape.Keyword), Complete("‸"));
        Assert.Equal(Estimand.All.Select(one => one.Name + "("), Complete("effect e = ‸"));
        Assert.Equal(Functions.Names.Select(name => name + "("), Complete("keep ‸"));
        Assert.All(StatementShapes.All.Where(shape => shape.Options.Length > 0), shape =>
            Assert.Equal(shape.Options.Select(rule => rule.Name + "="), Complete($"{shape.Keyword} x | ‸"))
        );
    }

    [Theory]
    [InlineData("ho‸")]
    [InlineData("`home t‸")]
    [InlineData("`home t‸`")]
    public void A_completed_name_has_its_backticks_once(string typed)
    {
        JsonNode list = AskWithData("completion", Data + "keep \"😀\" == " + typed)!;
        JsonNode item = Editor.Items(list["items"]).Single(one => (string?)one["label"] == "`home town`");
        Assert.Equal(Data + "keep \"😀\" == `home town`", editor.Apply(item["textEdit"]!));
    }

    [Theory]
    [InlineData("keep a‸ge > 3", "age: number, 20 to 59")]
    [InlineData("keep wage‸ > 3", "1 missing of 300 rows")]
    [InlineData("keep `home ‸town` == \"Ayr\"", "text, 2 levels: Ayr and Ely")]
    [InlineData("keep age < 30\r\nlet twice = 2 * age\r\nkeep tw‸ice > 3", "number, 40 to 58")]
    [InlineData("keep age > ‸k", "param k = 2")]
    [InlineData("model n = d ~ age | li‸nk=probit", "the link function")]
    [InlineData("effect e = q‸tt(wage) using m", "for the treated")]
    [InlineData("effect e = ri‸sk(age, old) using m", "risk(entry, time, event)")]
    [InlineData("regress r = Su‸rv(age, old) ~ d using m", "Surv(entry, time, event)")]
    [InlineData("regress r = Surv(age, old) ~ d + str‸ata(old) using m", "baseline hazard")]
    [InlineData("regress r = Surv(age, old) ~ d using m | comp‸eting=false", "rules out")]
    [InlineData("keep l‸og(age) > 3", "log(x)")]
    [InlineData("show ‸m", "model m = d ~ age")]
    public void Hover_explains_a_word(string rest, string expected)
    {
        JsonNode hover = AskWithData("hover", Model + rest)!;
        Assert.Contains(expected, (string?)hover["contents"]!["value"], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("show m‸", 3, "m")]
    [InlineData("keep ‸old", 2, "old")]
    [InlineData("let old = 1\r\nlet old = o‸ld + 1", 4, "old")]
    [InlineData("let m = 1\r\nshow ‸m", 3, "m")]
    [InlineData("keep a‸ge", 0, "\"study.csv\"")]
    [InlineData("block b { describe }\r\ndo ‸b", 4, "b")]
    [InlineData("csharp { Print(‸m.Objective); }", 3, "m")]
    [InlineData("simulate s {\r\n model m = d ~ old\r\n test ‸m\r\n}", 5, "m")]
    [InlineData("simulate s {\r\n model m = d ~ old\r\n test m\r\n}\r\nshow ‸m", 3, "m")]
    public void A_name_leads_to_its_definition(string rest, int line, string text)
    {
        JsonNode range = AskWithData("definition", Model + rest)!["range"]!;
        Assert.Equal((line, text), ((int)range["start"]!["line"]!, editor.TextOf(range)));
    }

    [Fact]
    public void The_outline_nests_blocks_and_keeps_unfinished_statements()
    {
        const string Simulation = "simulate s {\r\n  model n = d ~ # later\r\n}";
        editor.Type(Model + Simulation + "\r\nshow m");
        JsonNode[] symbols = Editor.Items(editor.AskAt("documentSymbol", new { }));
        Assert.Equal(["data \"study.csv\"", "k", "old", "m", "s"], symbols.Select(one => (string?)one["name"]));
        Assert.Equal(Simulation, editor.TextOf(symbols[^1]["range"]));
        Assert.Equal("n", editor.TextOf(symbols[^1]["children"]![0]!["selectionRange"]));
    }

    [Fact]
    public void Every_half_typed_script_gets_an_answer()
    {
        const string Whole =
            Data
            + "block b { let `a b` = ifelse(age > 3, \"😀\", 'x') }\r\ndo b # c\r\n"
            + "simulate s | reps=2 { model m = d ~ age\r\n effect e = qte(wage) using m | at=[0.5], truth=1 }\r\n}";
        foreach (int cut in Enumerable.Range(0, Whole.Length).Where(i => !char.IsLowSurrogate(Whole[i])))
        {
            object caret = editor.Type(Whole[..cut] + Editor.Caret + (cut % 2 == 0 ? "" : "\r\nshow m"));
            foreach (string method in (string[])["completion", "hover", "definition", "documentSymbol"])
            {
                editor.AskAt(method, caret);
            }

            Assert.DoesNotContain(editor.Diagnostics(_ => true), one =>
                one.ToString().Contains("itself failed", StringComparison.Ordinal)
            );
        }

        Assert.NotNull(editor.AskAt("completion", new { line = 99, character = 99 }));
    }

    [Fact]
    public void It_refuses_unknown_methods_and_ends_when_told()
    {
        using var own = new Editor();
        Assert.True((bool)own.Capabilities["hoverProvider"]!);
        Assert.Equal(-32601, (int)own.Request("textDocument/rename", new { })["error"]!["code"]!);
        Assert.Null(own.Ask("shutdown", null));
        Assert.Equal(0, own.Exit());
    }

    private string[] Complete(string script) =>
        [.. Editor.Items(AskWithData("completion", script)!["items"]).Select(item => (string)item["label"]!)];

    /// <summary>Asks once the data file has been read and the script has been checked.</summary>
    private JsonNode? AskWithData(string method, string script)
    {
        editor.Type(Data + "keep absent");
        editor.Diagnostics("unknown-name");
        object caret = editor.Type(script);
        editor.Diagnostics(_ => true);
        return editor.AskAt(method, caret);
    }
}
