using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Lang.Parsing;

/// <summary>Arranges a flat run of operands into a tree, by R's precedence.</summary>
internal sealed class Precedence
{
    private const int Not = 3;
    private const int Comparison = 4;
    private const int Sign = 9;
    private const int Power = 10;

    private readonly IReadOnlyList<Operand> operands;
    private int index;
    private int prefixesTaken;

    private Precedence(IReadOnlyList<Operand> operands) => this.operands = operands;

    private Operator? Next => index < operands.Count ? operands[index].Infix : null;

    public static Expression Arrange(IReadOnlyList<Operand> operands)
    {
        Expression tree = new Precedence(operands).Climb(0, 0);
        return tree.Depth <= 4 * ScriptLimits.Nesting ? tree : throw ScriptLimits.TooDeep(tree.Location);
    }

    private static int Rank(Operator infix) =>
        infix.Symbol switch
        {
            "||" => 1,
            "&" or "&&" => 2,
            "+" or "-" => 5,
            "*" or "/" => 6,
            "%in%" => 7,
            ":" => 8,
            "^" => Power,
            _ => Comparison,
        };

    /// <summary>Reads on while operators bind at least as tightly as <paramref name="lowest"/>.</summary>
    private Expression Climb(int lowest, int depth)
    {
        Expression left = Signed(depth);
        while (Next is { } first && Rank(first) >= lowest)
        {
            int rank = Rank(first);
            var links = ImmutableArray.CreateBuilder<ChainLink>();
            while (Next is { } infix && Rank(infix) == rank)
            {
                if (rank == Comparison && links.Count > 0)
                {
                    throw new IpsException("Comparisons cannot be chained. Write a < x & x < b.", infix.Location);
                }

                // A power groups from the right.
                links.Add(new ChainLink(infix, Climb(rank == Power ? Power : rank + 1, depth + 1)));
            }

            left = new Chain(left, links.ToImmutable());
        }

        return left;
    }

    private Expression Signed(int depth)
    {
        Operand operand = operands[index];
        if (depth > ScriptLimits.Nesting)
        {
            throw ScriptLimits.TooDeep(operand.Value.Location);
        }

        if (prefixesTaken < operand.Prefixes.Length)
        {
            Operator sign = operand.Prefixes[prefixesTaken++];
            return new Unary(sign, Climb(sign.Symbol == "!" ? Not : Sign, depth + 1));
        }

        index++;
        prefixesTaken = 0;
        return operand.Value;
    }
}
