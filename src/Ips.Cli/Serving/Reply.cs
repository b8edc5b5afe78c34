using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Cli.Serving;

/// <summary>What every answer holds. Its results are the lists of <c>--format json</c>.</summary>
internal static class Reply
{
    private const string Style =
        "<style>.ips td, .ips th { text-align: left; padding: .1em .6em } .ips .number { text-align: right } "
        + ".ips .span { text-align: center } .ips .inner { padding-left: 1.5em } .ips h3 { font-size: 1em } "
        + ".ips .note { font-size: .9em; margin: .2em 0 }</style>";

    /// <summary><paramref name="remarks"/> are printed under the result, and are not among its notes.</summary>
    public static Fields Of(Kept kept, IReadOnlyList<Diagnostic> warnings, Caller caller, IEnumerable<string> remarks)
    {
        Result result = kept.Result;
        View[] views = [.. (kept.IsProduct ? kept.Fits : [kept]).Select(one => ViewOf(one.Result, caller))];
        Grid[] Printed(IEnumerable<Grid> tables)
        {
            Grid[] all = [.. tables.Select(grid => Retitled(grid, kept))];
            return [.. all[..^1], all[^1] with { Notes = [.. all[^1].Notes, .. remarks.Select(caller.Dialect.Say)] }];
        }

        Fields reply = Of(views, warnings, []);
        Grid[] grids = [.. views.SelectMany(view => view.Full())];
        Grid[] full = Printed(grids);
        reply["text"] = TextFormat.Write(full);
        reply["notes"] = grids.SelectMany(grid => grid.Notes).Distinct().ToArray();
        if (!caller.Dialect.IsOfClient)
        {
            return reply;
        }

        Grid[] brief = result is Model ? full : Printed(views.SelectMany(view => view.Summary()));
        (reply["brief"], reply["html"]) = (TextFormat.Write(brief), Html(brief, warnings));
        (reply["fitted_columns"], reply["columns"]) = (kept.FittedColumns, kept.NamedColumns().Distinct());
        if (result is Model or Effect or Regression)
        {
            reply["estimates"] = kept.IsProduct ? null : Estimates.Of(result, null, false, caller.Running.ToCompute());
            reply["facts"] = Estimates.Facts(result).ToArray();
        }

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

    /// <summary>A balance may have been asked for as Table 1.</summary>
    private static View ViewOf(Result result, Caller caller) =>
        result is Balance { Layout.IsTableOne: true } balance
            ? new TableOneView(
                TableOne.Of(balance, _ => [], caller.Running.ToCompute()),
                balance.Layout.By,
                new BalanceView(balance)
            )
            : View.Of(result);

    /// <summary>
    /// Outside a script an effect is named for its subject, and a model "model". A title need not say so twice.
    /// </summary>
    private static Grid Retitled(Grid grid, Kept kept)
    {
        string named = $"{kept.Statement.Keyword} {kept.Result.Name}:";
        bool isTwice =
            kept.Result is Effect or Model { Name: "model" } && grid.Title.StartsWith(named, StringComparison.Ordinal);
        return isTwice ? grid with { Title = $"{kept.Statement.Keyword}:{grid.Title[named.Length..]}" } : grid;
    }

    private static string Html(Grid[] tables, IEnumerable<Diagnostic> warnings)
    {
        var page = new HtmlPage("");
        Array.ForEach(tables, page.Table);
        foreach (Diagnostic warning in warnings)
        {
            page.Paragraph($"Warning: {warning.Message}", ParagraphKind.Warning);
        }

        return $"<div class=\"ips\">{Style}\n{page.Body}</div>";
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
