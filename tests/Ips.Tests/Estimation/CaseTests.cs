using System.Text.Json.Nodes;

namespace Ips.Tests.Estimation;

/// <summary>
/// Each script in tests/cases has a JSON file with part of what it must give, and all the warnings that it may. The
/// values come from an independent NumPy implementation.
/// </summary>
public sealed class CaseTests
{
    private static readonly Dictionary<string, string[]> Keys = new()
    {
        ["models"] = ["name"],
        ["coefficients"] = ["arm", "term"],
        ["effects"] = ["name", "model", "at", "group", "arm"],
        ["regressions"] = ["name", "model", "at", "term"],
        ["sensitivity"] = ["effect", "model", "gamma"],
        ["tests"] = ["model"],
        ["balance"] = ["model", "term"],
    };

    private static readonly string[] KeysIfGiven = ["outcome", "by", "group"];

    private static string Folder => Places.InRepository("tests/cases");

    public static TheoryData<string> Cases =>
        [
            .. Directory
                .EnumerateFiles(Folder, "*.ips", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path)),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_case_gives_its_expected_values(string name)
    {
        string path = Path.Combine(Folder, name);
        JsonNode wanted = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(path, ".json")))!;
        RunResult result = Script.Load(path, new ScriptOptions { AllowCSharp = true }).Run();
        if ((wanted["error"] ?? (result.Succeeded ? null : wanted["or_error"])) is { } error)
        {
            Assert.False(result.Succeeded, "The script should have failed.");
            Assert.All(Texts(error["mentions"]), word =>
                Assert.Contains(word, result.Errors[0].Message, StringComparison.OrdinalIgnoreCase)
            );
            if (error["line"] is { } line)
            {
                Assert.Equal((int)line, result.Errors[0].Line);
            }

            return;
        }

        JsonNode got = Runs.Succeeded(result).Json();
        string[] codes = [.. result.Warnings.Select(warning => warning.Id).Distinct().Order()];
        Assert.Empty(codes.Intersect(Texts(wanted["no_warnings"])));
        Assert.Equal(Texts(wanted["warnings"]).Order(), codes);
        Assert.Equal(Texts(wanted["output"]), result.Output);
        Assert.All(Keys.Keys.Where(list => wanted[list] is not null), list =>
            Compare(list, wanted[list]!.AsArray(), got[list]!.AsArray(), wanted)
        );
    }

    private static IEnumerable<string> Texts(JsonNode? list) => list?.AsArray().Select(text => (string)text!) ?? [];

    /// <summary>A case's tolerances are in standard errors. Any other number is held to a share of itself.</summary>
    private static double Slack(JsonObject row, string field, JsonNode wholeCase)
    {
        JsonNode? ofPoints = row["at"] is null ? null : wholeCase["point_tolerance"]?[field];
        double? errors = (double?)(ofPoints ?? wholeCase["tolerance"]?[field]);
        errors ??= field is "estimate" or "se" ? 1e-3 : null;
        return errors * (double?)row["se"]
            ?? ((1e-4 * Math.Abs((double)row[field]!)) + (field == "objective" ? 0 : 1e-7));
    }

    private static void Compare(string list, JsonArray wanted, JsonArray got, JsonNode wholeCase)
    {
        if (list == "coefficients")
        {
            Assert.Equal(wanted.Select(row => (string?)row!["term"]), got.Select(row => (string?)row!["term"]));
        }

        foreach (JsonObject row in wanted.Cast<JsonObject>())
        {
            string[] keys = [.. Keys[list], .. KeysIfGiven.Where(row.ContainsKey)];
            JsonNode? match = got.FirstOrDefault(other => keys.All(key => JsonNode.DeepEquals(row[key], other![key])));
            Assert.True(match is not null, $"{list} has no row for {row.ToJsonString()}");
            foreach ((string field, JsonNode? value) in row)
            {
                if (value is JsonArray inner)
                {
                    Compare(field, inner, match[field]!.AsArray(), wholeCase);
                }
                else if (value?.GetValueKind() == System.Text.Json.JsonValueKind.Number)
                {
                    Assert.True(
                        Math.Abs((double)match[field]! - (double)value) <= Slack(row, field, wholeCase),
                        $"{field} is {match[field]} in {row.ToJsonString()}"
                    );
                }
                else
                {
                    Assert.Equal(value?.ToJsonString(), match[field]?.ToJsonString());
                }
            }
        }
    }
}
