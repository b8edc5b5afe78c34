using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Views;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class KeepStep : Step
{
    public override bool NeedsData => true;

    public override void Run(Bound bound, Session session)
    {
        Table kept = session.Scope.Filter(bound.Statement.Subject!);
        session.Transcript.DataSteps.Add($"keep {bound.Statement.Subject} kept {Wording.Count(kept.RowCount)} of {Wording.Count(session.Scope.Table!.RowCount, "row")}.");
        session.SetTable(kept);
    }
}

internal sealed class LetStep : Step
{
    public override bool NeedsData => true;

    public override void Run(Bound bound, Session session)
    {
        (Name name, Expression subject, Table table) = (bound.Statement.Name!, bound.Statement.Subject!, session.Scope.Table!);
        if (name.Text.Length == 0 || session.Scope.Parameters.ContainsKey(name.Text) || session.Scope.Terms.Find(name.Text) is not null)
        {
            throw Evaluator.Mistake($"{Wording.Quote(name.Text)} is empty, or is already a param or terms name, so it cannot name a column. Choose another name.", name);
        }

        TableLimits.RequireShape(table.RowCount, table.ColumnNames.Count + 1);
        Column column = session.Scope.Rows(subject);
        if (column is NumberColumn numbers && !Array.TrueForAll(numbers.Values, double.IsFinite))
        {
            Column[] inputs = [.. subject.Names().Select(used => table.Find(used.Text)).OfType<Column>()];
            bool meant = subject.Descendants().Any(node => node is Literal { Value: null });
            int[] odd = Vectors.Where(column.Length, i => double.IsInfinity(numbers.Values[i]) || (!meant && column.IsMissing(i) && !inputs.Any(input => input.IsMissing(i))));
            if (odd.Length > 0)
            {
                session.Warn(
                    "not-finite",
                    $"{name} is infinite or undefined in {Wording.Count(odd.Length, "row")}, first in row {Wording.Count(table.RowNumber(odd[0]))}. An undefined value counts as missing, and an infinite one stops a model. Change the expression, or leave those rows out with keep.");
            }
        }

        session.SetTable(table.With(name.Text, column), name.Text);
    }
}

internal sealed class TermsStep : Step
{
    public override void Bind(Bound bound, Binder binder) => TermExpander.Expand(bound.Statement.Subject!, NamedTerms.None, null);

    public override void Run(Bound bound, Session session) => session.Scope = session.Scope.Parameters.ContainsKey(bound.Statement.Name!.Text)
        ? throw Evaluator.Mistake($"{bound.Statement.Name} is already a param. Choose another name.", bound.Statement.Name)
        : session.Scope with { Terms = session.Scope.Terms.With(bound.Statement.Name.Text, bound.Statement.Subject!) };
}

internal sealed class DescribeStep : Step
{
    public override bool NeedsData => true;

    public override bool Repeats => false;

    public override void Run(Bound bound, Session session)
    {
        var view = new TableView(session.Scope.Table!, session.Reading, session.Warn);
        if (!session.IsDry)
        {
            session.Transcript.Add(view);
        }
    }
}
