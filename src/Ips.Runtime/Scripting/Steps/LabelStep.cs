using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class LabelStep : Step
{
    public override bool NeedsData => true;

    public override bool ShapesData => false;

    public override void Run(Bound bound, Session session)
    {
        (Name name, Table table) = (bound.Statement.Name!, session.Scope.Table!);
        if (table.Find(name.Text) is null && session.Plans.GetValueOrDefault(name.Text) is { } model)
        {
            string title = session.Constants.Text(bound.Statement.Subject!, "label");
            session.Workspace.History = session.Workspace.History.WithTitle(model, title);
            return;
        }

        if (table.Find(name.Text) is null)
        {
            string advice = Suggestions.For(name.Text, table.ColumnNames, "columns");
            throw Evaluator.Mistake($"There is no column {Wording.Quote(name.Text)} to label. {advice}", name);
        }

        string text = session.Constants.Text(bound.Statement.Subject!, "label");
        session.Workspace.History = session.Workspace.History.WithLabel(table, name.Text, text);
    }
}
