using Ips.Runtime.Expressions;
using Ips.Runtime.Presentation.Reports;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ReportStep : OutputStep
{
    public override void Run(Bound bound, Session session)
    {
        (Transcript transcript, ScriptSetting setting) = (session.Transcript, session.Run.Setting);
        var report = new Report(
            session.Constants.Text(bound.Statement.Options, "title")
                ?? Path.GetFileNameWithoutExtension(setting.Source.Name),
            session.Workspace.Compute
        )
        {
            DataSteps = transcript.DataSteps,
            Data =
                session.Scope.Table is { } table && !session.IsDry
                    ? new TableView(table, session.Reading, (_, _) => { })
                    : null,
            Results = transcript.Results,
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
        };
        session.Run.Files.Write(bound.Statement.Subject!, [".html", ".htm"], session, (_, writer) =>
            writer.Write(report.Write())
        );
    }
}
