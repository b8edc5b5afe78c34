using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Checkpoints;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class DataStep : Step
{
    public override void Bind(Bound bound, Binder binder)
    {
        binder.HasData = true;
        if (binder.InSimulation)
        {
            bound.Statement.Options.Refuse(
                "seed",
                "would give every repetition the same draws. Put it on the simulate statement."
            );
        }
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        long? seed = session.SeedOf(statement);
        (Table? table, string source) = Find(bound, session);
        session.TableIsUnknown = table is null;
        (session.Copies, session.Workspace.Imputed) = (null, null);
        if (table is null)
        {
            return;
        }

        foreach (Diagnostic warning in table.Warnings)
        {
            session.Warn(warning.Code!, $"{source}: {warning.Message}");
        }

        session.SetTable(table.From(new object()));
        session.Scope = seed is null
            ? session.Scope
            : session.Scope with
            {
                Random = new RandomStream(seed.Value, RandomPurpose.Data),
            };
        session.Reading = $"From {source}{(table.Reading is null ? "" : $" ({table.Reading})")}.";
        session.Transcript.DataSteps.Add(
            $"{session.Reading} {Wording.Count(table.RowCount, "row")}, "
                + $"{Wording.Count(table.ColumnNames.Count, "column")}."
        );
    }

    private static (Table? Table, string Source) Find(Bound bound, Session session)
    {
        (Expression subject, OptionSet options) = (bound.Statement.Subject!, bound.Statement.Options);
        IReadOnlyDictionary<string, Table> tables = session.Run.Options.Tables;
        Table? table = subject switch
        {
            Call { Function: "rows", Arguments: [var count] } => Empty(count, session.Constants),
            Name name when tables.TryGetValue(name.Text, out Table? hosted) => hosted,
            Name name when !session.Scope.Parameters.ContainsKey(name.Text) => throw Evaluator.Mistake(
                $"{Wording.Quote(name.Text)} is neither a param nor a host's table. "
                    + (
                        tables.Count > 0
                            ? Suggestions.For(name.Text, tables.Keys, "tables")
                            : $"A file's name goes in double quotes: data {Deparser.QuoteText(name.Text)}."
                    ),
                name
            ),
            _ => null,
        };
        if (table is null)
        {
            return (
                session.Run.Files.Read(bound, ReadOptionsOf(options, session.Constants), session),
                Path.GetFileName(session.Constants.Text(subject, "data"))
            );
        }

        options.RefuseAllBut("seed", "says how to read a file, and this table comes from none. Remove it.");

        if (session.IsDry || !session.IsRepetition)
        {
            session.Run.Checkpoint?.Depend(Fingerprint.Of(table));
        }

        return (table, subject.ToString());
    }

    private static Table Empty(Expression count, Scope constants)
    {
        double rows = constants.Number(count, "rows()");
        TableLimits.RequireShape(rows, 1);
        return double.IsInteger(rows) && rows >= 1
            ? new Table((int)rows)
            : throw Evaluator.Mistake(
                $"rows() needs a whole number of at least 1, and this is {Wording.Number(rows)}.",
                count
            );
    }

    private static ReadOptions ReadOptionsOf(OptionSet options, Scope constants) =>
        new()
        {
            Encoding = constants.Text(options, "encoding"),
            Delimiter = constants.Text(options, "delimiter") switch
            {
                null => null,
                "space" => ' ',
                "tab" or "\\t" => '\t',
                [var one] when char.IsAscii(one) && !char.IsLetterOrDigit(one) && one is not ('"' or '\r' or '\n') =>
                    one,
                _ => throw Evaluator.Mistake(
                    "delimiter= is one punctuation mark, such as \";\", or \"tab\" or \"space\".",
                    options["delimiter"]!
                ),
            },
            DecimalMark = constants.Text(options, "decimal") switch
            {
                null => null,
                [('.' or ',') and var mark] => mark,
                _ => throw Evaluator.Mistake("decimal= is \".\" or \",\".", options["decimal"]!),
            },
            Skip = constants.Whole(options, "skip", 0, TableLimits.Rows),
            Rows = constants.Whole(options, "rows", 1, TableLimits.Rows),
            Sheet = constants.Text(options, "sheet"),
            Missing = constants.Texts(options, "missing"),
            Text = constants.Texts(options, "text") ?? [],
        };
}
