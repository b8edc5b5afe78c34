using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Cli.Serving;

/// <summary>What every answer holds. Its results are the lists of <c>--format json</c>.</summary>
internal static class Reply
{
    public static Fields Of(Result result)
    {
        View view = View.Of(result);
        Fields reply = Of([view], result.Warnings, []);
        reply["text"] = result.ToString();
        reply["notes"] = view.Full().SelectMany(grid => grid.Notes).Distinct();
        return reply;
    }

    /// <summary>As in <c>--format json</c>, some of a run's lists are there even when they are empty.</summary>
    public static Fields Of(RunResult run) =>
        Of(run.Views, run.Warnings, run.Errors, "models", "effects", "tests", "balance", "simulations");

    public static Fields Of(
        IEnumerable<View> views,
        IEnumerable<Diagnostic> warnings,
        IEnumerable<Diagnostic> errors,
        params string[] alwaysPresent
    )
    {
        var lists = views.SelectMany(view => view.Records()).ToLookup(one => one.List, one => one.Record);
        var results = new Fields();
        foreach (string list in alwaysPresent.Union(lists.Select(group => group.Key)))
        {
            results[list] = lists[list];
        }

        return new Fields
        {
            ["results"] = results,
            ["warnings"] = warnings.Select(Record),
            ["errors"] = errors.Select(Record),
        };
    }

    private static Fields Record(Diagnostic diagnostic) =>
        new()
        {
            ["code"] = diagnostic.Id,
            ["message"] = diagnostic.Message,
            ["file"] = diagnostic.File,
            ["line"] = diagnostic.Line > 0 ? diagnostic.Line : null,
        };
}
