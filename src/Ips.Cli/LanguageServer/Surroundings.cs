using System.Collections.Immutable;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Drafts;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Cli.LanguageServer;

/// <summary>The names that a place in a script can use: those of the statements above it, and of its data file.</summary>
internal sealed class Surroundings
{
    private readonly Statement[] blocks;

    /// <summary>The statements that run before it, without the <c>let</c> statements of earlier tables.</summary>
    private readonly Statement[] above;

    /// <summary>The <c>split</c> of the current table, if it has had one.</summary>
    private readonly Statement? split;

    public Surroundings(Draft draft, Slot slot)
    {
        ImmutableArray<Statement> written = [.. Above(draft.Statements, slot)];
        blocks = [.. written.Where(one => one is { Keyword: "block", Name: not null })];
        Statement[] all = Expand(written);
        int table = Array.FindLastIndex(all, one => one.Keyword == "data");
        above = [.. all.Where((one, i) => one.Keyword != "let" || i > table)];
        Data = table < 0 ? null : all[table];
        File = Data is null ? null : draft.Inputs.FileOf(Data);
        split = all.Skip(table + 1).LastOrDefault(one => one.Keyword == "split");
        Last = all.LastOrDefault();
    }

    /// <summary>The statement that made the current table.</summary>
    public Statement? Data { get; }

    public DataFile? File { get; }

    public Statement? Last { get; }

    public Vocabulary Vocabulary =>
        new(
            Columns:
            [
                .. File?.Whole?.ColumnNames ?? [],
                .. Names(above.Where(one => one.Keyword == "let")),
                .. split is null ? [] : SplitStep.Added,
            ],
            Constants: Names(above.Where(one => one.Keyword is "param" or "terms")),
            Results: Names(above.Where(MakesResult)),
            Models: Names(above.Where(one => one.Keyword == "model")),
            Blocks: Names(blocks)
        );

    public static bool MakesResult(Statement statement) => Step.Find(statement.Keyword) is { MakesResult: true };

    public bool FileHas(string column) => File?.Whole?.Find(column) is not null;

    /// <summary>The statement above that gives a name its meaning in this role. For a file's column, none does.</summary>
    public Statement? Definition(string name, Role role)
    {
        Statement[] named = [.. (role == Role.Block ? blocks : above).Where(one => one.Name?.Text == name)];
        Statement? result = named.LastOrDefault(MakesResult);
        Statement? value = named.LastOrDefault(one => one.Keyword is "let" or "param" or "terms");
        return role switch
        {
            Role.Block => named.LastOrDefault(),
            Role.Model or Role.Result or Role.Code => result,
            Role.Value or Role.OptionValue or Role.NewName => value ?? (FileHas(name) ? null : result),
            _ => null,
        };
    }

    private static string[] Names(IEnumerable<Statement> statements) =>
        [.. statements.Select(one => one.Name?.Text).OfType<string>()];

    /// <summary>Of a block that holds the place, the statements above it stand for the block.</summary>
    private static IEnumerable<Statement> Above(IEnumerable<Statement> statements, Slot slot) =>
        statements
            .TakeWhile(one => slot.Starts is [.., int own] && one.Location.Offset < own)
            .SelectMany(one => slot.Starts.Contains(one.Location.Offset) ? Above(one.Body, slot) : [one]);

    private static Statement[] Expand(ImmutableArray<Statement> statements)
    {
        try
        {
            return [.. new BlockExpander([], []).Expand(statements)];
        }
        catch (IpsException)
        {
            // There are too many, as the draft's errors say.
            return [];
        }
    }
}
