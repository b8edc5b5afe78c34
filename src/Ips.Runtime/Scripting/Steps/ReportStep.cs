using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Reports;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ReportStep : OutputStep
{
    public override void Run(Bound bound, Session session)
    {
        Expression target = bound.Statement.Subject!;
        string title = session.Constants.Text(bound.Statement.Options, "title")
            ?? Path.GetFileNameWithoutExtension(session.Run.Setting.Source.Name);
        bool isWord = session.Constants.Text(target, "A path").EndsWith(".docx", StringComparison.OrdinalIgnoreCase);

        // It is loaded now so that a check finds that the package is missing.
        PaperFormat? word = isWord ? PaperFormat.Load() : null;
        session.Run.Files.WriteBytes(target, [".html", ".htm", ".docx"], session, (_, stream) =>
        {
            if (word is null)
            {
                var page = new HtmlPage(title);
                ReportOn(page, session).Write();
                AtomicFile.AsText(stream, writer => writer.Write(page.ToString()));
            }
            else
            {
                var paper = new Paper(title, PlotPrinter.Load());
                ReportOn(paper, session).Write();
                stream.Write(word.Write(paper));
            }
        });
    }

    private static Report ReportOn(IPage page, Session session)
    {
        (Transcript transcript, ScriptSetting setting) = (session.Transcript, session.Run.Setting);
        return new Report(page, session.Workspace.Compute)
        {
            DataSteps = transcript.DataSteps,
            Data = session.Scope.Table is { } table ? new TableView(table, session.Reading, (_, _) => { }) : null,
            Results = [.. transcript.Results.SelectMany(result => result.Members)],
            Warnings = transcript.Warnings,
            Printed = transcript.Printed,
            Software = $"ips {ScriptSetting.Version}",
            Provenance =
            [
                $"ips {ScriptSetting.Version} ran {Path.GetFileName(setting.Source.Name)}, which is below.",
                .. transcript.Settings,
                "Random draws with no seed= use seed 1.",
            ],
            Script = setting.Source.Text + session.Run.Typed,
            Say = session.Run.Say,
        };
    }
}
