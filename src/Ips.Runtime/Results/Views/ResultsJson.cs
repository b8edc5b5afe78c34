using Ips.Runtime.Output;

namespace Ips.Runtime.Results.Views;

/// <summary>The one JSON object of a run or a saved result.</summary>
internal static class ResultsJson
{
    private static readonly string[] AlwaysPresent = ["models", "effects", "tests", "balance", "simulations"];

    public static string Write(
        IEnumerable<View> views,
        IEnumerable<string> output,
        IEnumerable<Diagnostic> warnings,
        IEnumerable<Diagnostic> errors
    )
    {
        ILookup<string, Fields> lists = views
            .SelectMany(view => view.Records())
            .ToLookup(entry => entry.List, entry => entry.Record);
        var document = new Fields { ["format"] = 1 };
        foreach (string list in AlwaysPresent.Union(lists.Select(group => group.Key)))
        {
            document[list] = lists[list];
        }

        document["output"] = output;
        document["warnings"] = warnings.Select(warning => new Fields
        {
            ["code"] = warning.Code,
            ["message"] = warning.Message,
            ["line"] = Place(warning.Line),
        });
        document["errors"] = errors.Select(error => new Fields
        {
            ["message"] = error.Message,
            ["line"] = Place(error.Line),
            ["column"] = Place(error.Column),
        });
        return JsonFormat.Write(document);
    }

    private static int? Place(int number) => number > 0 ? number : null;
}
