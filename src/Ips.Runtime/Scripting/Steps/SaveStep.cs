using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class SaveStep : OutputStep
{
    private static readonly string[] Endings = [".csv", ".json", ".md", ".tex", .. OfficeFormat.Endings];

    public override void Bind(Bound bound, Binder binder)
    {
        Target(bound, "out.csv");
        Statement statement = bound.Statement;
        if (IsData(statement))
        {
            BindData(statement, binder);
        }
        else
        {
            BindResults(statement, binder);
        }
    }

    public override void Run(Bound bound, Session session)
    {
        if (ModelSaving.TrySave(bound.Statement, Target(bound, ""), session))
        {
            return;
        }

        (Statement statement, Expression target) = (bound.Statement, Target(bound, ""));
        CancellationToken cancellation = session.Workspace.Compute.Cancellation;
        RunFiles files = session.Run.Files;
        if (IsData(statement))
        {
            files.Write(target, [".csv"], session, (_, writer) =>
                CsvFormat.Write(session.Copies?.Stacked() ?? session.Scope.Table ?? new Table(0), writer, cancellation)
            );
            return;
        }

        string ending = EndingOf(session.Constants.Text(target, "A path"));
        RefuseIdleOptions(statement.Options, ending);
        OfficeFormat? office = OfficeFormat.For(ending);
        var request = new TableRequest(statement, session) { PrefersTableOne = office is not null };
        IReadOnlyList<Grid> Grids() => request.Grids(isSaved: true);
        if (office is not null)
        {
            files.WriteBytes(target, Endings, session, (_, stream) => stream.Write(office.Write(Grids())));
        }
        else if (ending == ".csv")
        {
            if (PlansOf(statement, session) is [var model] && TableRequest.AsksTableOne(statement.Options) != true)
            {
                model.RequireRowWeights();
            }

            (string Name, Column Values)[] carried = Carried(statement, session);
            files.Write(target, Endings, session, (_, writer) =>
                CsvFormat.Write(Sheet(request, carried, target), writer, cancellation)
            );
        }
        else
        {
            files.Write(target, Endings, session, (_, writer) => writer.Write(
                    ending switch
                    {
                        ".json" => Json(request),
                        ".md" => MarkdownFormat.Write(Grids()),
                        _ => LatexFormat.Write(Grids()),
                    }
                ));
        }
    }

    private static bool IsData(Statement statement) => TableRequest.Names(statement).Any(name => name.Text == "data");

    private static void BindData(Statement statement, Binder binder)
    {
        if (statement.Models.Length > 1)
        {
            throw new IpsException("The data cannot share a file with results. Give save data a statement of its own.");
        }

        if (!binder.HasData)
        {
            throw new IpsException("There is no table to save. Put a data statement before this one.");
        }

        statement.Options.RefuseAllBut(
            "to",
            "is for results, and save data writes the whole table as it is. Remove it."
        );
    }

    private static void BindResults(Statement statement, Binder binder)
    {
        string[] kinds = TableRequest.Bind(statement, binder);
        if (kinds is not ["model"] || TableRequest.AsksTableOne(statement.Options) == true)
        {
            statement.Options.Refuse(
                "columns",
                "adds to the weights of one model, as in save m | to=\"m.csv\", columns=[id]."
            );
        }

        // A computed name is checked when the file is written.
        bool shareFields = kinds.Distinct().ToArray() is ["effect" or "regress"];
        if (
            kinds.Length > 1
            && !shareFields
            && statement.Options["to"] is Literal { Value: string path } target
            && EndingOf(path) == ".csv"
        )
        {
            throw Unlike(target);
        }
    }

    private static string EndingOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static IpsException Unlike(Expression target) =>
        Evaluator.Mistake(
            "Results share a .csv file only if all are effects, or all are regressions. "
                + "Save each to its own file, or all to .json.",
            target
        );

    private static void RefuseIdleOptions(OptionSet options, string ending)
    {
        if (ending is ".csv" or ".json")
        {
            options.Refuse("digits", $"rounds a table for people, and a {ending} file keeps every digit. Remove it.");
            options.Refuse("title", $"heads a table for people, and a {ending} file has no heading. Remove it.");
            if (TableRequest.IsForPaper(options))
            {
                options.Refuse(
                    "layout",
                    $"lays out a table for people, and a {ending} file has plain records. "
                        + "Remove it, or save as .docx, .xlsx, .tex or .md."
                );
            }
        }

        if (ending != ".csv")
        {
            options.Refuse("columns", "adds to a model's weights, which are saved as .csv. Change the file's ending.");
        }
    }

    private static (string Name, Column Values)[] Carried(Statement statement, Session session) =>
        statement.Options["columns"] is { } list && PlansOf(statement, session) is [var model]
            ? CarriedColumns.Of(list, model, session)
            : [];

    private static string Json(TableRequest request) =>
        ResultsJson.Write(
            request.Results.Select(request.ViewOf),
            [],
            request.Results.SelectMany(result => result.Warnings),
            []
        );

    private static Table Sheet(TableRequest request, (string Name, Column Values)[] carried, Expression target)
    {
        Result[] results = request.Results;
        if (results is [var only])
        {
            return carried.Aggregate(request.ViewOf(only).Sheet(), (sheet, column) =>
                sheet.With(column.Name, column.Values)
            );
        }

        if (!results.All(result => result is Effect) && !results.All(result => result is Regression))
        {
            throw Unlike(target);
        }

        return CsvFormat.Tabulate([
            .. results.SelectMany(result => View.Of(result).Records()).Select(entry => entry.Record),
        ]);
    }
}
