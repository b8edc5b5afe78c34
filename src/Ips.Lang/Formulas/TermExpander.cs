using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;

namespace Ips.Lang.Formulas;

/// <summary>R's formula algebra: <c>+ - : * / ^ ( ) . 0 1</c>.</summary>
internal sealed class TermExpander
{
    /// <summary>Bounds the time of an expansion whose terms mostly repeat, counted in variables handled.</summary>
    private const long MostWork = 60_000_000;

    private readonly OrderedDictionary<string, Variable> variables = [];
    private readonly List<Name> namesUsed = [];
    private readonly List<string> idle = [];
    private readonly IReadOnlyList<string>? dotColumns;
    private bool intercept = true;
    private long work;

    private TermExpander(IReadOnlyList<string>? dotColumns) => this.dotColumns = dotColumns;

    /// <summary>
    /// Expands the right side of a formula. With no <paramref name="dotColumns"/>, a dot stays a variable.
    /// </summary>
    public static TermList Expand(Expression terms, NamedTerms named, IReadOnlyList<string>? dotColumns)
    {
        var expander = new TermExpander(dotColumns);
        TermSet all = expander.Visit(terms, new Context(named, Adding: true, Depth: 0));
        return new TermList(
            [.. all.InOrder.OrderBy(term => term.Variables.Length)],
            expander.intercept,
            expander.variables.Values,
            expander.namesUsed,
            expander.idle
        );
    }

    private static IpsException TooMany(Location location) =>
        ScriptLimits.Exceeded(
            $"This formula expands past the limit of {Wording.Count(ScriptLimits.Columns)} terms. "
                + "Interact fewer columns, or lower the power.",
            location
        );

    /// <summary>Whether the name stands as in Stata's <c>a#b</c> or <c>a##b</c>.</summary>
    private static bool IsCutByComment(Name name)
    {
        ReadOnlySpan<char> after = name.Location.Source.Text.AsSpan(name.Location.End);
        return after is ['#', ..] && after.TrimStart('#') is [not (' ' or '\r' or '\n'), ..];
    }

    private TermSet Visit(Expression node, Context context)
    {
        if (context.Depth > 4 * ScriptLimits.Nesting)
        {
            throw ScriptLimits.TooDeep(node.Location);
        }

        context = context with { Depth = context.Depth + 1 };
        Spend(50, node.Location);
        if (node is Name cut && IsCutByComment(cut))
        {
            idle.Add(
                $"The # after {cut} starts a comment, so the rest of that line is ignored. "
                    + "For an interaction write a:b or a * b; before a comment, put a space."
            );
        }

        switch (node)
        {
            case Group group:
                return Visit(group.Inner, context);
            case Literal { Value: 0.0 or 1.0 } literal:
                intercept = literal.Value is 1.0 == context.Adding;
                return new TermSet();
            case Unary { Symbol: "+" } plus:
                return Visit(plus.Operand, context);
            case Unary { Symbol: "-" } minus:
                Visit(minus.Operand, context with { Adding = !context.Adding });
                return new TermSet();
            case Name name when context.Named.Find(name.Text) is { } definition:
                namesUsed.Add(name);
                return Visit(definition.Terms, context with { Named = definition.Scope });
            case Dot when dotColumns is not null:
                IEnumerable<Term> columns = dotColumns.Select(column => Single(new Name(node.Location, column)));
                return Add(new TermSet(), columns, node.Location);
            case Name or Call or Dot:
                return Add(new TermSet(), [Single(node)], node.Location);
            case Chain chain:
                TermSet result = Visit(chain.First, context);
                foreach (ChainLink link in chain.Links)
                {
                    result = Apply(result, link, context);
                }

                return result;
            default:
                throw new IpsException(
                    $"{Wording.Quote(node.ToString())} is not a term. "
                        + "Put arithmetic and conditions inside I(), as in I(2 * x), "
                        + "and write a column's name without quotes.",
                    node.Location
                );
        }
    }

    private TermSet Apply(TermSet left, ChainLink link, Context context)
    {
        (Location at, string symbol) = link.Operator;
        if (symbol == "^")
        {
            return Power(left, link);
        }

        if (symbol is not ("+" or "-" or ":" or "*" or "/"))
        {
            throw new IpsException($"{symbol} does not combine terms. Put a condition inside I(), as in I(x > 0).", at);
        }

        Term[] right = [.. Visit(link.Operand, context with { Adding = context.Adding != (symbol == "-") }).InOrder];
        if (symbol is not ("+" or "-") && (left.Count == 0 || right.Length == 0))
        {
            idle.Add(
                $"In a formula, {symbol} combines terms and does nothing with a number. "
                    + "For arithmetic use I(), as in I(1 / x)."
            );
        }

        switch (symbol)
        {
            case "+":
                return Add(left, right, at);
            case "-":
                int before = left.Count;
                Array.ForEach(right, left.Remove);
                if (left.Count == before && right is [{ Variables: [var lone] }] && link.Operand is Name)
                {
                    idle.Add(
                        $"- {lone.Label} removes a term that is not there. "
                            + "A minus is not a range of columns or a difference; for that, write I(a - b)."
                    );
                }

                return left;
            case ":":
                return Add(new TermSet(), Products([.. left.InOrder], right), at);
            case "*":
                return Add(left, right.Concat(Products([.. left.InOrder], right)), at);
            default:
                IEnumerable<Variable> nesting = left.InOrder.SelectMany(term => term.Variables).Distinct();
                var outer = new Term([.. nesting.OrderBy(variable => variable.Index)]);
                return Add(left, Products([outer], right), at);
        }
    }

    private TermSet Power(TermSet terms, ChainLink link)
    {
        if (link.Operand is not Literal { Value: double power and >= 1 } || !double.IsInteger(power))
        {
            throw new IpsException(
                "In a formula, ^ gives interactions up to a whole number such as 2. For a power, write I(x^0.5).",
                link.Operand.Location
            );
        }

        Term[] basis = [.. terms.InOrder];
        if (basis is [var only] && power > 1)
        {
            idle.Add(
                $"{only.Label}^{link.Operand} is just {only.Label}, because in a formula ^ makes interactions. "
                    + $"For a power, write I({only.Label}^{link.Operand})."
            );
        }

        for (int degree = 2; degree <= Math.Min(power, basis.Length); degree++)
        {
            terms = Add(new TermSet(), Products(basis, [.. terms.InOrder]), link.Operator.Location);
        }

        return terms;
    }

    private static IEnumerable<Term> Products(Term[] left, Term[] right) => left.SelectMany(a => right.Select(a.Times));

    private TermSet Add(TermSet set, IEnumerable<Term> terms, Location at)
    {
        foreach (Term term in terms)
        {
            Spend(10 + term.Variables.Length, at);
            set.Add(term);
            if (set.Count > ScriptLimits.Columns)
            {
                throw TooMany(at);
            }
        }

        return set;
    }

    private void Spend(int amount, Location at)
    {
        work += amount;
        if (work > MostWork)
        {
            throw TooMany(at);
        }
    }

    private Term Single(Expression expression)
    {
        string label = expression.ToString();
        Spend(label.Length, expression.Location);
        if (!variables.TryGetValue(label, out Variable? variable))
        {
            variables[label] = variable = new Variable(variables.Count, label, expression);
        }

        return new Term([variable]);
    }

    /// <summary>Adding is false under a minus sign, where 1 removes the intercept and 0 restores it.</summary>
    private sealed record Context(NamedTerms Named, bool Adding, int Depth);

    /// <summary>Terms in order of arrival, with removal in constant time.</summary>
    private sealed class TermSet
    {
        private readonly Dictionary<Term, int> places = [];
        private readonly List<Term?> slots = [];

        public int Count => places.Count;

        public IEnumerable<Term> InOrder => slots.OfType<Term>();

        public void Add(Term term)
        {
            if (places.TryAdd(term, slots.Count))
            {
                slots.Add(term);
            }
        }

        public void Remove(Term term)
        {
            if (places.Remove(term, out int place))
            {
                slots[place] = null;
            }
        }
    }
}
