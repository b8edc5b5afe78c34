using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ImputeStep : Step
{
    public override bool NeedsData => true;

    public override bool RunsOnEachCopy => false;

    public static void RequireNoCopies(Session session)
    {
        if (session.Workspace.Imputed is not null)
        {
            throw new IpsException(
                "The table has imputed copies already. Name all the columns in one impute, or read the data again."
            )
            {
                IsPermanent = true,
            };
        }
    }

    /// <summary>Makes the copies current. A check goes on with one of them.</summary>
    public static void Start(Session session, ImputedData imputed, IReadOnlyList<Table> tables)
    {
        session.Workspace.Imputed = imputed;
        if (session.IsDry)
        {
            session.SetTable(tables[0], imputed.Filled);
        }
        else
        {
            session.Copies = new Copies(session, tables, imputed.Filled);
        }
    }

    public override void Bind(Bound bound, Binder binder) =>
        TermExpander.Expand(bound.Statement.Subject!, NamedTerms.None, null);

    public override void Run(Bound bound, Session session)
    {
        RequireNoCopies(session);
        Statement statement = bound.Statement;
        int copies = session.Constants.Whole(statement.Options, "copies", 2, ImputedData.MostCopies)
            ?? ImputedData.DefaultCopies;
        long seed = session.Workspace.SeedFor(session.SeedOf(statement));
        var plan = new ImputationPlan(statement.Subject!, session.Scope);
        string[] filled = [.. plan.Filled.Select(column => column.Name)];
        WarnOfStale(session, filled);
        var imputed = new ImputedData(copies, filled, plan.Columns);
        if (session.Scope.Panel is { } panel)
        {
            imputed.WarnOfPanel(panel.Unit, session.Warn);
        }

        Table[] tables = session.IsDry
            ? [plan.StandIn()]
            : plan.Impute(copies, seed, session.Workspace.Compute.Within("impute"));
        Start(session, imputed, tables);
        string gaps = Wording.List(
            plan.Filled.Select(column => $"{Wording.Count(column.Gaps)} in {column.Name}"),
            most: 30
        );
        session.TellOfData(
            $"Imputed {copies} copies from {Wording.Count(plan.Columns.Count, "column")}. Gaps filled: {gaps}."
        );
    }

    /// <summary>A column that was computed from one with gaps has those gaps still.</summary>
    private static void WarnOfStale(Session session, string[] filled)
    {
        Table table = session.Scope.Table!;
        var stale =
            from name in table.ColumnNames.Except(filled)
            from source in filled
            where
                session.Workspace.History.Lineage.DependsOn(table, name, source)
                && Enumerable.Range(0, table.RowCount).Any(table.Find(name)!.IsMissing)
            select $"{name} (from {source})";
        if (stale.ToArray() is [_, ..] found)
        {
            session.Warn(
                "stale-column",
                $"impute does not fill what was made before it: {Wording.List(found)}. A model would drop those rows. "
                    + "Put the let after impute."
            );
        }
    }
}
