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

    private static readonly Parser<Operator> Infix = Symbol("|| && & == != <= >= < > + - * / : ^ %in%".Split(' '));

    private static readonly Parser<IEnumerable<Operator>> Prefixes = Symbol("-", "+", "!").Many();

    private static readonly Parser<Expression> Named =
        from name in Word
        from sign in Assign
        from value in Nested.Required($"a value for {name.Text}")
        select (Expression)new NamedArgument(name, value);

    private static readonly Parser<Items> Arguments = Symbol("(").Then(_ => ItemsUpTo(")", Named.Or(Nested)));

    private static readonly Parser<Expression> NameOrCall =
        from word in Word
        from arguments in Arguments.Optional()
        select arguments.IsDefined ? Called(word, arguments.Get()) : Bare(word);

    private static readonly Parser<Expression> Bracketed =
        from open in Symbol("(")
        from inner in Nested.Required("an expression")
        from close in Symbol(")").Required("an operator or )")
        select (Expression)new Group(open.Location.Through(close.Location), inner);

    private static readonly Parser<Expression> List =
        from open in Symbol("[")
        from items in ItemsUpTo("]", Nested)
        select (Expression)new ListLiteral(open.Location.Through(items.Close.Location), items.Values);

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

    private static Parser<IEnumerable<Expression>> CommaSeparated(Parser<Expression> item) =>
        from first in item
        from rest in Comma.Then(_ => item.Required("a value after the comma")).Many()
        select rest.Prepend(first);

    private static Parser<Items> ItemsUpTo(string close, Parser<Expression> item) =>
        from values in CommaSeparated(item).Optional()
        from end in Symbol(close).Required($"an operator, a comma or {close}")
        select new Items([.. values.GetOrElse([])], end);

    private static Call Called(Name function, Items arguments) =>
        new(function.Location.Through(arguments.Close.Location), function.Text, arguments.Values);

    private static Expression Bare(Name word) =>
        word.Text switch
        {
            "true" or "TRUE" => new Literal(word.Location, true),
            "false" or "FALSE" => new Literal(word.Location, false),
            "NA" => new Literal(word.Location, null),
            "." => new Dot(word.Location),
            _ => word,
        };

    /// <summary>The values in brackets, and the bracket that closes them.</summary>
    private sealed record Items(ImmutableArray<Expression> Values, Operator Close);
}

/// <summary>A value, with the operator before it and its own signs.</summary>
internal sealed record Operand(Operator? Infix, ImmutableArray<Operator> Prefixes, Expression Value);
