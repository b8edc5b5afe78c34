using Ips.Runtime.Design;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class PlotStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        Target(bound, "plot.svg");
        const string Kinds = "effects, regressions, sensitivity bounds, models and balance tables";
        if (
            binder.Find(Subject(bound), Kinds, "effect", "regress", "sensitivity", "model", "balance").Keyword
            != "model"
        )
        {
            bound.Statement.Options.Refuse(
                "kind",
                "chooses between the plots of a model, and this result has only one. Remove it."
            );
        }
    }

    public override void Run(Bound bound, Session session)
    {
        string? title = session.Constants.Text(bound.Statement.Options, "title");
        Canvas Draw() =>
            session.Results[Subject(bound).Text] switch
            {
                Model model when bound.Statement.Options.Word("kind") == "balance" => BalanceView.Plot(
                    title,
                    [model],
                    Balance.Compare(model, null, session.Workspace.Compute)
                ),
                var result => result.View.Plot(title),
            };

        session.Run.Files.Write(Target(bound, ""), [".svg"], session, (_, writer) => writer.Write(Draw().ToSvg()));
    }
}
