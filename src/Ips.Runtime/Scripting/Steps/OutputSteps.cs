using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Views;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>A statement that prints or writes, and computes nothing new.</summary>
internal abstract class OutputStep : Step
{
    public override bool Repeats => false;

    protected static Name Subject(Bound bound) => (Name)bound.Statement.Subject!;

    protected static Expression Target(Bound bound, string example) =>
        bound.Statement.Options["to"] ?? throw new IpsException($"{bound.Statement.Keyword} needs a file, as in {bound.Statement.Keyword} {Subject(bound)} | to=\"{example}\".");
}

internal sealed class ShowStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder) =>
        binder.Find(Subject(bound).Text != "data" ? Subject(bound) : throw new IpsException("show prints a result. To see the table's columns, write describe."), "results");

    public override void Run(Bound bound, Session session)
    {
        if (!session.IsDry)
        {
            session.Transcript.Show(session.Results[Subject(bound).Text].View.Full);
        }
    }
}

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
        session.Run.Files.Write(Target(bound, ""), isData ? [".csv"] : [".csv", ".json", ".md", ".tex"], session, (ending, writer) =>
        {
            Result? result = isData ? null : session.Results[Subject(bound).Text];
            if (result is null || ending == ".csv")
            {
                CsvFormat.Write(result?.View.Sheet() ?? session.Scope.Table ?? new Table(0), writer, session.Workspace.Compute.Cancellation);
                return;
            }

            writer.Write(ending switch
            {
                ".json" => ResultsJson.Write([result.View], [], result.Warnings, []),
                ".md" => MarkdownFormat.Write(result.View.Saved()),
                _ => LatexFormat.Write(result.View.Saved()),
            });
        });
    }
}

internal sealed class PlotStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        Target(bound, "plot.svg");
        if (binder.Find(Subject(bound), "effects, models and balance tables", "effect", "model", "balance").Keyword != "model")
        {
            bound.Statement.Options.Refuse("kind", "chooses between the plots of a model, and this result has only one. Remove it.");
        }
    }

    public override void Run(Bound bound, Session session)
    {
        string? title = session.Constants.Text(bound.Statement.Options, "title");
        Canvas Draw() => session.Results[Subject(bound).Text] switch
        {
            Effect effect => new EffectView(effect).Plot(title),
            Balance balance => BalanceView.Plot(title, balance.Models, balance.Rows),
            Model model when bound.Statement.Options.Word("kind") == "balance" => BalanceView.Plot(title, [model], Balance.Compare(model, session.Workspace.Compute)),
            var model => new ModelView((Model)model).Overlap(title),
        };
        session.Run.Files.Write(Target(bound, ""), [".svg"], session, (_, writer) => writer.Write(Draw().ToSvg()));
    }
}

internal sealed class ReportStep : OutputStep
{
    public override void Run(Bound bound, Session session)
    {
        (Transcript transcript, ScriptSetting setting) = (session.Transcript, session.Run.Setting);
        var report = new Report(session.Constants.Text(bound.Statement.Options, "title") ?? Path.GetFileNameWithoutExtension(setting.Source.Name))
        {
            DataSteps = transcript.DataSteps,
            Data = session.Scope.Table is { } table && !session.IsDry ? new TableView(table, session.Reading, (_, _) => { }) : null,
            Results = transcript.Results,
            Warnings = transcript.Warnings,
            Printed = transcript.Printed,
            Provenance = [$"ips {ScriptSetting.Version} ran {Path.GetFileName(setting.Source.Name)}, which is below.", .. transcript.Settings, "Random draws with no seed= use seed 1."],
            Script = setting.Source.Text + session.Run.Typed,
        };
        session.Run.Files.Write(bound.Statement.Subject!, [".html", ".htm"], session, (_, writer) => writer.Write(report.Write(session.Workspace.Compute)));
    }
}
