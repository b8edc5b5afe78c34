using Ips.Runtime.Output;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class SaveStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        Target(bound, "out.csv");
        if (Subject(bound).Text != "data")
        {
            binder.Find(Subject(bound), "results");
        }
        else if (!binder.HasData)
        {
            throw new IpsException("There is no table to save. Put a data statement before this one.");
        }
    }

    public override void Run(Bound bound, Session session)
    {
        bool isData = Subject(bound).Text == "data";
        session.Run.Files.Write(
            Target(bound, ""),
            isData ? [".csv"] : [".csv", ".json", ".md", ".tex"],
            session,
            (ending, writer) =>
            {
                Result? result = isData ? null : session.Results[Subject(bound).Text];
                if (result is null || ending == ".csv")
                {
                    CsvFormat.Write(
                        result?.View.Sheet() ?? session.Scope.Table ?? new Table(0),
                        writer,
                        session.Workspace.Compute.Cancellation
                    );
                    return;
                }

                writer.Write(
                    ending switch
                    {
                        ".json" => ResultsJson.Write([result.View], [], result.Warnings, []),
                        ".md" => MarkdownFormat.Write(result.View.Saved()),
                        _ => LatexFormat.Write(result.View.Saved()),
                    }
                );
            }
        );
    }
}
