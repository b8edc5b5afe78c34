using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>Replaces each <c>do</c> by the statements of its <c>block</c>. A block is expanded where it is defined, so none can call itself.</summary>
internal sealed class BlockExpander(ImmutableDictionary<string, ImmutableArray<Statement>> blocks)
{
    private int expanded;

    public ImmutableDictionary<string, ImmutableArray<Statement>> Blocks { get; private set; } = blocks;

    public ImmutableArray<Statement> Expand(ImmutableArray<Statement> statements)
    {
        var result = ImmutableArray.CreateBuilder<Statement>();
        foreach (Statement statement in statements)
        {
            switch (statement)
            {
                case { Keyword: "block" }:
                    ImmutableArray<Statement> body = Expand(statement.Body);
                    Blocks = Blocks.SetItem(statement.Name!.Text, body);
                    break;
                case { Keyword: "do", Subject: Name name }:
                    result.AddRange(
                        Blocks.TryGetValue(name.Text, out ImmutableArray<Statement> found)
                            ? found
                            : throw new IpsException(
                                $"No block {Wording.Quote(name.Text)} is defined above. "
                                    + $"{Suggestions.For(name.Text, Blocks.Keys.Order(StringComparer.Ordinal), "blocks")}",
                                name.Location
                            )
                    );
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

    private void Count(int statements, Statement at)
    {
        expanded += statements;
        if (expanded > ScriptLimits.Statements)
        {
            throw new IpsException(
                $"The script has more than {Wording.Count(ScriptLimits.Statements)} statements, which is the limit. Use simulate or a C# loop to repeat work.",
                at.Location
            );
        }
    }
}
