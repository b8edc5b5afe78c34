using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class LetStep : Step
{
    public override bool NeedsData => true;

    public override void Run(Bound bound, Session session)
    {
        (Name name, Expression subject, Table table) = (
            bound.Statement.Name!,
            bound.Statement.Subject!,
            session.Scope.Table!
        );
        if (session.Scope.Parameters.ContainsKey(name.Text) || session.Scope.Terms.Find(name.Text) is not null)
        {
            throw Evaluator.Mistake(
                $"{Wording.Quote(name.Text)} is already a param or terms name, so it cannot name a column. "
                    + "Choose another name.",
                name
            );
        }

        if (session.Scope.Panel is { } panel && (name.Text == panel.Unit || name.Text == panel.Time))
        {
            throw Evaluator.Mistake(
                $"{name} is the panel's {(name.Text == panel.Unit ? "unit" : "time")}, so let cannot replace it. "
                    + "Give the new column another name, or change this one before the panel is declared.",
                name
            );
        }

        TableLimits.RequireShape(table.RowCount, table.ColumnNames.Count + 1);
        Column column = session.Scope.Rows(subject);
        if (column is NumberColumn numbers && !Array.TrueForAll(numbers.Values, double.IsFinite))
        {
            Column[] inputs = [.. subject.Names().Select(used => table.Find(used.Text)).OfType<Column>()];
            bool meant = subject
                .Descendants()
                .Any(node =>
                    node is Literal { Value: null } || (node is Call call && Functions.MakesGaps(call, session.Scope))
                );
            int[] odd = Vectors.Where(column.Length, i =>
                double.IsInfinity(numbers.Values[i])
                || (!meant && column.IsMissing(i) && !inputs.Any(input => input.IsMissing(i)))
            );
            if (odd.Length > 0)
            {
                session.Warn(
                    "not-finite",
                    $"{name} is infinite or undefined in {Wording.Count(odd.Length, "row")}, first in row "
                        + $"{Wording.Count(table.RowNumber(odd[0]))}. An undefined value counts as missing, and an "
                        + "infinite one stops a model. Change the expression, or leave those rows out with keep."
                );
            }
        }

        Table next = table.With(name.Text, column);
        ColumnHistory history = session.Workspace.History;
        session.Workspace.History = history with
        {
            Lineage = history.Lineage.With(next.Find(name.Text)!, new Definition(subject, table)),
        };
        session.SetTable(next, name.Text);
    }
}
