using System.Collections.Immutable;
using Ips.Lang.Diagnostics;

namespace Ips.Lang.Syntax;

/// <summary>An expression or the right side of a formula: as in R, the two share one grammar.</summary>
internal abstract class Expression(Location location)
{
    /// <summary>Its whole span, from its first character to its last.</summary>
    public Location Location => location;

    public virtual IEnumerable<Expression> Children => [];

    /// <summary>The levels of the tree from here down, which bound the recursion of anything that walks it.</summary>
    public int Depth => field > 0 ? field : field = 1 + Children.Select(child => child.Depth).DefaultIfEmpty().Max();

    /// <summary>This node and all below it, in source order.</summary>
    public IEnumerable<Expression> Descendants()
    {
        var pending = new Stack<Expression>([this]);
        while (pending.TryPop(out Expression? node))
        {
            yield return node;
            foreach (Expression child in node.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }

    public IEnumerable<Name> Names() => Descendants().OfType<Name>();

    public override string ToString() => Deparser.Print(this);
}

/// <summary>A double, a string, a bool, or null for <c>NA</c>.</summary>
internal sealed class Literal(Location location, object? value) : Expression(location)
{
    public object? Value => value;
}

internal class Name(Location location, string text) : Expression(location)
{
    public string Text => text;

    /// <summary>The names that it multiplies: by default, itself.</summary>
    public virtual ImmutableArray<Name> Factors => [this];
}

/// <summary>
/// <c>a * b</c> after <c>using</c>: the name of a model whose weights are the product of others'.
/// </summary>
internal sealed class Product(ImmutableArray<Name> factors)
    : Name(factors[0].Location.Through(factors[^1].Location), string.Join(" * ", factors.Select(factor => factor.Text)))
{
    public override ImmutableArray<Name> Factors => factors;
}

/// <summary>The <c>.</c> of a formula: every other column.</summary>
internal sealed class Dot(Location location) : Expression(location);

internal sealed class Call(Location location, string function, ImmutableArray<Expression> arguments)
    : Expression(location)
{
    public string Function => function;

    /// <summary>The function's name, with its own span.</summary>
    public Name Name => new(new Location(Location.Source, Location.Offset), function);

    public ImmutableArray<Expression> Arguments => arguments;

    public override IEnumerable<Expression> Children => arguments;
}

/// <summary><c>name = value</c> among a call's arguments. The name is no column's, so it is not a child.</summary>
internal sealed class NamedArgument(Name name, Expression value) : Expression(name.Location.Through(value.Location))
{
    public Name Name => name;

    public Expression Value => value;

    public override IEnumerable<Expression> Children => [value];
}

internal sealed class Group(Location location, Expression inner) : Expression(location)
{
    public Expression Inner => inner;

    public override IEnumerable<Expression> Children => [inner];
}

internal sealed class ListLiteral(Location location, ImmutableArray<Expression> items) : Expression(location)
{
    public ImmutableArray<Expression> Items => items;

    public override IEnumerable<Expression> Children => items;
}

internal sealed class Unary(Operator sign, Expression operand) : Expression(sign.Location.Through(operand.Location))
{
    public string Symbol => sign.Symbol;

    public Expression Operand => operand;

    public override IEnumerable<Expression> Children => [operand];
}

/// <summary>
/// Operators of one precedence, applied from the left. It is flat so that a long sum needs no deep recursion.
/// </summary>
internal sealed class Chain(Expression first, ImmutableArray<ChainLink> links)
    : Expression(first.Location.Through(links[^1].Operand.Location))
{
    public Expression First => first;

    public ImmutableArray<ChainLink> Links => links;

    public override IEnumerable<Expression> Children => links.Select(link => link.Operand).Prepend(first);
}

internal sealed record ChainLink(Operator Operator, Expression Operand);

internal sealed record Operator(Location Location, string Symbol);
