using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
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
        ModelPlan? model = session.Plans.GetValueOrDefault(name.Text);
        bool isColumn = table.Find(name.Text) is not null;
        if (!isColumn && model is null)
        {
            string advice = Suggestions.For(name.Text, table.ColumnNames, "columns");
            throw Evaluator.Mistake($"There is no column {Wording.Quote(name.Text)} to label. {advice}", name);
        }

        string text = session.Constants.Text(bound.Statement.Subject!, "label");
        ColumnHistory history = session.Workspace.History;
        session.Workspace.History = isColumn
            ? history.WithLabel(table, name.Text, text)
            : history.WithTitle(model!, text);
    }
}
