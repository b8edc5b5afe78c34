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
        if (wanted["error"] is { } error)
        {
            Assert.All(error["mentions"]!.AsArray(), word =>
                Assert.Contains((string)word!, result.Errors[0].Message, StringComparison.OrdinalIgnoreCase)
            );
            Assert.Equal((int?)error["line"] ?? result.Errors[0].Line, result.Errors[0].Line);
            return;
        }

        JsonNode got = Runs.Succeeded(result).Json();
        IEnumerable<string> codes = wanted["warnings"]?.AsArray().Select(code => (string)code!) ?? [];
        Assert.Equal(codes.Order(), result.Warnings.Select(warning => warning.Id).Distinct().Order());
        Assert.Equal(wanted["output"]?.AsArray().Select(line => (string)line!) ?? [], result.Output);
        Assert.All(Keys.Keys.Where(list => wanted[list] is not null), list =>
            Compare(list, wanted[list]!.AsArray(), got[list]!.AsArray())
        );
    }

    private static void Compare(string list, JsonArray wanted, JsonArray got)
    {
        if (list == "coefficients")
        {
            Assert.Equal(wanted.Select(row => (string?)row!["term"]), got.Select(row => (string?)row!["term"]));
        }

        foreach (JsonObject row in wanted.Cast<JsonObject>())
        {
            JsonNode match = got.First(other => Keys[list].All(key => JsonNode.DeepEquals(row[key], other![key])))!;
            foreach ((string field, JsonNode? value) in row)
            {
                if (value is JsonArray inner)
                {
                    Compare(field, inner, match[field]!.AsArray());
                }
                else if (value?.GetValueKind() == System.Text.Json.JsonValueKind.Number)
                {
                    double slack =
                        field is "estimate" or "se" && row["se"] is not null
                            ? 1e-3 * (double)row["se"]!
                            : (1e-4 * Math.Abs((double)value)) + (field == "objective" ? 0 : 1e-7);
                    Assert.True(
                        Math.Abs((double)match[field]! - (double)value) <= slack,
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
