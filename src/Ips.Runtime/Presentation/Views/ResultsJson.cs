using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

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
        document["warnings"] = warnings.Select(Record);
        document["errors"] = errors.Select(Record);
        return JsonFormat.Write(document);
    }

    private static Fields Record(Diagnostic diagnostic) =>
        new()
        {
            ["code"] = diagnostic.Id,
            ["message"] = diagnostic.Message,
            ["line"] = Place(diagnostic.Line),
            ["column"] = Place(diagnostic.Column),
            ["end_line"] = Place(diagnostic.EndLine),
            ["end_column"] = Place(diagnostic.EndColumn),
        };

    private static int? Place(int number) => number > 0 ? number : null;
}
