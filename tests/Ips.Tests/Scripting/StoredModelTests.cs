using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Ips.Runtime.Analysis.Storage;

namespace Ips.Tests.Scripting;

public sealed class StoredModelTests : IDisposable
{
    private const string Rich =
        "d ~ ns(x1, 3) + poly(x2, 2) * ill + bs(x3, 4) + site + I(pay > mean(pay)) + cut(visits, [-1, 1, 99]) | method=mle";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Rich)]
    [InlineData("d ~ 0 + factor(ill) + scale(x1):site | link=probit, target=treated, cluster=school")]
    [InlineData("d ~ x1 + I(x1 > 2.2) + I(x1 < -2.2) | method=mle")]
    [InlineData("took ~ x1 + x2 | instrument=offer")]
    [InlineData("drug ~ x1 + site | arms=3, control=\"none\"")]
    public void A_loaded_model_scores_new_rows_to_the_last_digit(string formula)
    {
        Model model = Model.Fit(Runs.Cohort.Where(row => row < 500), formula);
        StoredModel stored = Load(Text(model));
        Table fresh = Runs.Cohort.Where(row => row >= 500);
        Assert.All(stored.Arms, arm => Assert.Equal(model.Predict(fresh, arm), stored.Predict(fresh, arm)));
        Assert.Equal(model.Spec, stored.Spec);
        Assert.Equal(model.Covariance(), stored.Covariance());
        Assert.Equal(model.Coefficients.Select(one => one.Estimate), stored.Coefficients.Select(one => one.Estimate));
    }

    [Fact]
    public void The_stored_file_of_format_1_gives_the_scores_that_it_gave()
    {
        Table rows = Table.Read(Places.InRepository("tests/stored/model-1/rows.csv"));
        Assert.All((string[])["two", "three"], name =>
        {
            var stored = StoredModel.Load(Places.InRepository($"tests/stored/model-1/{name}.ipsmodel"));
            Runs.Near(rows[name], stored.Predict(rows, stored.Arms[^1]), 1e-12);
        });
    }

    [Fact]
    public void The_file_does_not_grow_with_the_rows()
    {
        int Lines(int rows) =>
            Text(Model.Fit(Runs.Cohort.Where(row => row < rows), "d ~ x1 + site")).Count(c => c == '\n');

        Assert.Equal(Lines(100), Lines(600));
    }

    [Fact]
    public void A_script_saves_loads_and_scores_with_its_params_frozen()
    {
        var options = new ScriptOptions { Folder = scratch.Folder };
        const string Study = """
            param limit = 0.5
            model m = d ~ x1 + I(x2 > limit)
            save m | to="m.ipsmodel"
            load back = "m.ipsmodel"
            let p = score(back)
            """;
        var tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth };
        Runs.Succeeded(Script.Compile($"data study\n{Study}", options).Check(new RunOptions { Tables = tables }));
        RunResult first = Runs.Ok(Study, script: options);
        RunResult later = Runs.Ok(
            "param limit = 9\nload back = \"m.ipsmodel\"\nlet p = score(back)\nshow back",
            script: options
        );
        Assert.Equal(first.Get<Model>("m").Predict(Runs.Smooth), later.Data!["p"]);
        Assert.All((string[])["effect e = ate(y) using back", "balance back", "let w = weight(back)"], use =>
            Assert.Contains(
                "cannot estimate effects",
                Runs.Error($"load back = \"m.ipsmodel\"\n{use}", script: options).Message,
                StringComparison.Ordinal
            )
        );
        Assert.Contains(
            "turned off",
            Runs.Error("load back = \"m.ipsmodel\"", script: options with { Files = FilePolicy.None }).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_file_that_is_damaged_newer_or_oversized_is_refused()
    {
        string text = Text(Model.Fit(Runs.Cohort, "d ~ x1"));
        void Refused(string file, string words) =>
            Assert.Contains(words, Assert.Throws<IpsException>(() => Load(file)).Message, StringComparison.Ordinal);

        Refused(text[..^40], "damaged");
        Refused(text.Replace("\"logit\"", "\"probit\"", StringComparison.Ordinal), "damaged");
        Refused(text.Replace("\"format\": 1", "\"format\": 2", StringComparison.Ordinal), "Use a newer ips");
        Refused(text + new string(' ', 70 << 20), "more than any stored model");
        Refused("x,y\n1,2\n", "not a stored model");
        Assert.True(Load("\uFEFF" + text.ReplaceLineEndings("\r\n")).Converged);
    }

    /// <summary>The checksum is made anew, as by a program that writes such files wrongly.</summary>
    [Fact]
    public void A_file_with_any_value_changed_works_or_gives_a_clear_error()
    {
        string model = JsonNode.Parse(Text(Model.Fit(Runs.Cohort, Rich)))!["model"]!.ToJsonString();
        MatchCollection values = Regex.Matches(
            model[..model.IndexOf("\"separating", StringComparison.Ordinal)],
            """(?<=[:,\[])(-?[\d.]+(E-?\d+)?|true|false|null|"[^"]*"(?!:))"""
        );
        string[] others = ["null", "0", "-1", "2000000000", "\"NaN\"", "\"\"", "\"first(x1, x2)\"", "[]", "true"];
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            Match value = values[random.Next(values.Count)];
            string changed =
                model[..value.Index] + others[random.Next(others.Length)] + model[(value.Index + value.Length)..];
            string file =
                $$"""{"kind": "ips model", "format": 1, "checksum": "{{ModelFile.Checksum(changed)}}", "model": {{changed}}}""";
            Exception? error = Record.Exception(() => Load(file).Predict(Runs.Cohort.Where(row => row < 5)));
            Assert.True(
                error is null or IpsException,
                $"{error} at {model[Math.Max(0, value.Index - 40)..(value.Index + 5)]}"
            );
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 300, 599);
    }

    private static string Text(Model model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private static StoredModel Load(string text) => StoredModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(text)));
}
