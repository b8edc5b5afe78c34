using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ips.Tests.CommandLine;

public sealed class ServeTests
{
    private const string Odd = "a `b`, \"c\" | d";

    // In each group the score is the share treated: 1/3 in low and 3/4 in high. The second row has no group.
    private static readonly object Data = new
    {
        rows = 8,
        columns = new object[]
        {
            Numbers("d", 1, 1, 0, 0, 1, 1, 1, 0),
            Numbers("y", 5, 0, 1, 3, 9, 8, 7, 2),
            new
            {
                name = Odd,
                type = "text",
                values = (string?[])["low", null, "low", "low", "high", "high", "high", "high"],
                levels = (string[])["low", "high"],
            },
        },
    };

    [Fact]
    public void One_fit_serves_later_requests_and_its_weights_line_up_with_the_rows()
    {
        JsonNode[] answers = Ask(Fit(), Effect("ate(y) # a remark", Numbers("level", 0.9)), Effect("att(y)"));
        double[] expected = [3, double.NaN, 1.5, 1.5, 4.0 / 3, 4.0 / 3, 4.0 / 3, 4];
        Assert.All(expected.Zip(Unpack(answers[0]["weights"]!), (a, b) => (a, b)), pair =>
            Assert.Equal(pair.a, pair.b, 6)
        );
        Assert.EndsWith(
            "high",
            (string)answers[0]["results"]!["models"]![0]!["coefficients"]![1]!["term"]!,
            StringComparison.Ordinal
        );

        JsonNode average = answers[1]["results"]!["effects"]![0]!;
        Assert.Equal(((3 * 3) + (4 * 6)) / 7.0, (double)average["estimate"]!, 6);
        Assert.Equal(0.9, (double)average["level"]!);
        Assert.Equal((3 + (3 * 6)) / 4.0, (double)answers[2]["results"]!["effects"]![0]!["estimate"]!, 6);
    }

    [Fact]
    public void A_bad_request_gets_an_error_and_the_next_is_answered()
    {
        JsonNode[] answers = Ask(
            "{not json",
            "[]",
            Effect("ate(y)"),
            Fit(),
            Effect("ate(y)", Text("by", "d, level=0.5")),
            Effect("ate(y)\nsave data | to=\"made.csv\""),
            Effect("ate(y)", Text("by", "d", "y")),
            Effect("ate(y)", Text("adjust", Odd)),
            new
            {
                protocol = 1,
                @do = "balance",
                model = "m",
                forget = (string[])["m"],
            }
        );
        Assert.Equal([1, 1, 1, 0, 1, 1, 1, 0, 1], answers.Select(answer => answer["errors"]!.AsArray().Count));
        Assert.All(answers, answer =>
            Assert.DoesNotContain("ips itself failed", answer.ToJsonString(), StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_bad_path_or_text_is_named()
    {
        (string Fields, string Message)[] cases =
        [
            (""" "folder": "", "text": "" """, "\"folder\" to be a path"),
            (""" "folder": "absent", "text": "" """, "There is no folder"),
            (""" "file": "a\u0000" """, "\"file\" to be a path"),
            (""" "text": "a\ud800" """, "half of a surrogate pair"),
            (""" "forget": ["\udc80"] """, "half of a surrogate pair"),
            (""" "text": "", "\ud800": 1 """, "half of a surrogate pair"),
        ];
        JsonNode[] answers = Ask([.. cases.Select(one => $$"""{"protocol": 1, "do": "run", {{one.Fields}}}""")]);
        Assert.All(cases.Zip(answers), pair =>
            Assert.Contains(
                pair.First.Message,
                (string?)pair.Second["errors"]![0]!["message"],
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void A_script_keeps_every_digit_and_its_console_stays_out_of_the_answer()
    {
        JsonNode answer = Ask(
            new
            {
                protocol = 1,
                @do = "run",
                text = "param k = 1\ndata t\nkeep x > 0\nlet z = x * k\ncsharp { Console.WriteLine(1); }",
                parameters = (object[])[Numbers("k", 1.0 / 3)],
                tables = (object[])
                    [
                        new
                        {
                            name = "t",
                            rows = 2,
                            columns = (object[])[Numbers("x", -1, Math.PI)],
                        },
                    ],
            }
        )[0];
        Assert.Equal([2], Unpack(answer["data"]!["row_numbers"]!));
        Assert.Equal("given", (string?)answer["data"]!["columns"]![0]!["type"]);
        Assert.Equal([Math.PI * (1.0 / 3)], Unpack(answer["data"]!["columns"]![1]!["values"]!));
    }

    [Fact]
    public void Progress_comes_before_the_answer_and_only_when_it_is_asked_for()
    {
        const string Request =
            """{"protocol": 1, "do": "run", "text": "data rows(99)\nlet x = normal()\nlet d = uniform() < 0.5\nmodel m = d ~ x\neffect e = ate(x^2) using m | bootstrap=20" """;
        using var scratch = new Scratch();
        using var child = new Child(scratch.Folder, ["serve"], $"{Request}, \"progress\": 0}}\n{Request}}}");
        JsonNode[] lines = [.. child.Wait().Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!)];
        Assert.NotEmpty(lines[..^2]);
        Assert.All(lines[..^2], line => Assert.NotEmpty((string)line["progress"]!["step"]!));
        Assert.All(lines[^2..], line => Assert.Empty(line["errors"]!.AsArray()));
    }

    [Fact]
    public void A_kept_result_is_written_under_the_file_policy_until_it_is_forgotten()
    {
        const string Effect = """{"protocol": 1, "do": "effect", "model": "m", "effect": "ate(y)", "keep": "e"}""";
        const string Save = """{"protocol": 1, "do": "save", "results": ["e"], "file": "e.csv" """;
        string input = string.Join(
            '\n',
            JsonSerializer.Serialize(Fit()),
            Effect,
            Save + "}",
            Save + """, "forget": ["e"]}"""
        );
        using var scratch = new Scratch();
        using var child = new Child(scratch.Folder, ["serve", "--no-files"], input);
        string[] lines = child.Wait().Output.Split('\n');
        Assert.Contains("File access is turned off", lines[2], StringComparison.Ordinal);
        Assert.Contains("There is no result 'e'", lines[3], StringComparison.Ordinal);
        Assert.False(File.Exists(Path.Combine(scratch.Folder, "e.csv")));
    }

    private static object Fit() =>
        new
        {
            protocol = 1,
            @do = "fit",
            model = "m",
            formula = "d ~ . - y",
            data = Data,
            options = (object[])[Text("method", "mle")],
        };

    private static object Effect(string effect, params object[] options) =>
        new
        {
            protocol = 1,
            @do = "effect",
            model = "m",
            effect,
            options,
        };

    private static object Text(string name, params string[] values) =>
        new
        {
            name,
            type = "text",
            values,
        };

    private static object Numbers(string name, params double[] values) =>
        new
        {
            name,
            type = "number",
            values = values.SelectMany(BitConverter.GetBytes).ToArray(),
        };

    private static double[] Unpack(JsonNode packed) =>
        [.. Convert.FromBase64String((string)packed!).Chunk(8).Select(bytes => BitConverter.ToDouble(bytes))];

    private static JsonNode[] Ask(params object[] requests)
    {
        using var scratch = new Scratch();
        IEnumerable<string> lines = requests.Select(request => request as string ?? JsonSerializer.Serialize(request));
        using var child = new Child(scratch.Folder, ["serve"], string.Join('\n', lines));
        Finished run = child.Wait();
        Assert.Equal(0, run.Exit);
        JsonNode[] answers = [.. run.Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!)];
        Assert.Equal(requests.Length, answers.Length);
        return answers;
    }
}
