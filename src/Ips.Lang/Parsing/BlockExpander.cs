using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>
/// Replaces each <c>do</c> by the statements of its <c>block</c>. A block is expanded where it is defined, so none can
/// call itself. A <c>do</c> that finds no block is reported, and stays as an unread statement.
/// </summary>
internal sealed class BlockExpander(
    ImmutableDictionary<string, ImmutableArray<Statement>> blocks,
    List<Diagnostic> errors
)
{
    private int expanded;

    public ImmutableDictionary<string, ImmutableArray<Statement>> Blocks { get; private set; } = blocks;

    /// <exception cref="IpsException">There are too many statements.</exception>
    public ImmutableArray<Statement> Expand(ImmutableArray<Statement> statements)
    {
        var result = ImmutableArray.CreateBuilder<Statement>();
        foreach (Statement statement in statements)
        {
            switch (statement)
            {
                case { Keyword: "block", Name: { } name }:
                    ImmutableArray<Statement> body = Expand(statement.Body);
                    Blocks = Blocks.SetItem(name.Text, body);
                    break;
                case { Keyword: "do", Subject: Name name }:
                    ImmutableArray<Statement> found = Find(name);
                    result.AddRange(found);
                    Count(found.Sum(inner => 1 + inner.Body.Length), statement);
                    break;
                default:
                    result.Add(statement with { Body = Expand(statement.Body) });
                    Count(1, statement);
                    break;
            }
        }

        return result.ToImmutable();
    }

    private ImmutableArray<Statement> Find(Name name)
    {
        if (Blocks.TryGetValue(name.Text, out ImmutableArray<Statement> found))
        {
            return found;
        }

        if (errors.Count < ScriptLimits.Errors)
        {
            string problem = $"No block {Wording.Quote(name.Text)} is defined above.";
            errors.Add(
                Diagnostic.Error(
                    Suggestions.Unknown(problem, name, Blocks.Keys.Order(StringComparer.Ordinal), "blocks")
                )
            );
        }

        return [UnreadStatement.Of("do", name.Location, null)];
    }

    private void Count(int statements, Statement at)
    {
        expanded += statements;
        if (expanded > ScriptLimits.Statements)
        {
            throw ScriptLimits.Exceeded(
                $"The script has more than {Wording.Count(ScriptLimits.Statements)} statements, which is the limit. "
                    + "Use simulate or a C# loop to repeat work.",
                at.Location
            );
        }
    }
}
