using System.Text.Json;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Cli.Serving;

/// <summary>What every answer holds. Its results are the lists of <c>--format json</c>.</summary>
internal static class Reply
{
    private static readonly string[] NotResults = ["format", "output", "warnings", "errors"];

    public static Fields Of(Result result)
    {
        Fields reply = Of([View.Of(result)], result.Warnings, []);
        reply["text"] = result.ToString();
        reply["notes"] = View.Of(result).Full().SelectMany(grid => grid.Notes).Distinct();
        return reply;
    }

    public static Fields Of(IEnumerable<View> views, IEnumerable<Diagnostic> warnings, IEnumerable<Diagnostic> errors)
    {
        var results = new Fields();
        foreach (var list in views.SelectMany(view => view.Records()).GroupBy(one => one.List, one => one.Record))
        {
            results[list.Key] = list;
        }

        return new Fields
        {
            ["results"] = results,
            ["warnings"] = warnings.Select(Record),
            ["errors"] = errors.Select(Record),
        };
    }

    /// <summary>A run's lists of results, with those that belong to no named result, such as a <c>describe</c>.</summary>
    public static Fields Lists(RunResult run)
    {
        using JsonDocument document = JsonDocument.Parse(run.ToJson());
        return Copy(document.RootElement.EnumerateObject().Where(list => !NotResults.Contains(list.Name)));
    }

    private static Fields Copy(IEnumerable<JsonProperty> properties)
    {
        var fields = new Fields();
        foreach (JsonProperty property in properties)
        {
            fields[property.Name] = Copy(property.Value);
        }

        return fields;
    }

    private static object? Copy(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => Copy(value.EnumerateObject()),
            JsonValueKind.Array => value.EnumerateArray().Select(Copy).ToList(),
            JsonValueKind.String => value.GetString(),
            JsonValueKind.Number => value.GetDouble(),
            JsonValueKind.Null => null,
            _ => value.GetBoolean(),
        };

    private static Fields Record(Diagnostic diagnostic) =>
        new()
        {
            ["code"] = diagnostic.Id,
            ["message"] = diagnostic.Message,
            ["file"] = diagnostic.File,
            ["line"] = diagnostic.Line > 0 ? diagnostic.Line : null,
        };
}
