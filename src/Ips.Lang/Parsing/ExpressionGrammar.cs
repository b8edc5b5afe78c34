using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Sprache;
using static Ips.Lang.Parsing.Tokens;

namespace Ips.Lang.Parsing;

/// <summary>Reads an expression as a flat run of operands, which <see cref="Precedence"/> then arranges.</summary>
internal static class ExpressionGrammar
{
    private static readonly Parser<Expression> Nested = input => Expression!(input);

    private static readonly Parser<Operator> Comma = Symbol(",");

    private static readonly Parser<Operator> Infix = Symbol(
        "||",
        "&&",
        "&",
        "==",
        "!=",
        "<=",
        ">=",
        "<",
        ">",
        "+",
        "-",
        "*",
        "/",
        ":",
        "^"
    );

    private static readonly Parser<IEnumerable<Operator>> Prefixes = Symbol("-", "+", "!").Many();

    private static readonly Parser<IEnumerable<Expression>> Arguments = Symbol("(").Then(_ => ItemsUpTo(")"));

    private static readonly Parser<Expression> NameOrCall =
        from word in Word
        from arguments in Arguments.Optional()
        select arguments.IsDefined ? new Call(word.Location, word.Text, [.. arguments.Get()]) : Bare(word);

    private static readonly Parser<Expression> Bracketed =
        from open in Symbol("(")
        from inner in Nested.Required("an expression")
        from close in Symbol(")").Required("an operator or )")
        select (Expression)new Group(open.Location, inner);

    private static readonly Parser<Expression> List =
        from open in Symbol("[")
        from items in ItemsUpTo("]")
        select (Expression)new ListLiteral(open.Location, [.. items]);

    private static readonly Parser<Expression> Primary = Number
        .Or(NameOrCall)
        .Or(Bracketed)
        .Or(Text)
        .Or(List)
        .Or(Backticked);

    private static readonly Parser<Expression> RequiredPrimary = Primary.Required("a name, a number or a bracket");

    private static readonly Parser<Operand> FirstOperand =
        from prefixes in Prefixes
        from value in prefixes.Any() ? RequiredPrimary : Primary
        select new Operand(null, [.. prefixes], value);

    private static readonly Parser<Operand> NextOperand =
        from infix in Infix
        from prefixes in Prefixes
        from value in RequiredPrimary
        select new Operand(infix, [.. prefixes], value);

    public static Parser<Expression> Expression { get; } =
        from first in FirstOperand
        from rest in NextOperand.Many()
        select Precedence.Arrange([first, .. rest]);

    private static Parser<IEnumerable<Expression>> ItemsUpTo(string close) =>
        from items in Nested
            .Then(first =>
                Comma.Then(_ => Nested.Required("a value after the comma")).Many().Select(rest => rest.Prepend(first))
            )
            .Optional()
        from end in Symbol(close).Required($"an operator, a comma or {close}")
        select items.GetOrElse([]);

    private static Expression Bare(Name word) =>
        word.Text switch
        {
            "true" or "TRUE" => new Literal(word.Location, true),
            "false" or "FALSE" => new Literal(word.Location, false),
            "NA" => new Literal(word.Location, null),
            "." => new Dot(word.Location),
            _ => word,
        };
}

/// <summary>A value, with the operator before it and its own signs.</summary>
internal sealed record Operand(Operator? Infix, ImmutableArray<Operator> Prefixes, Expression Value);
