using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Lang.Formulas;

/// <summary>
/// A column or transform in a formula. Its index is its order of first appearance, which orders interactions.
/// </summary>
internal sealed class Variable(int index, string label, Expression expression)
{
    public int Index => index;

    public string Label => label;

    public Expression Expression => expression;
}

/// <summary>A product of distinct variables, in order of index.</summary>
internal sealed class Term : IEquatable<Term>
{
    private readonly int hash;

    public Term(ImmutableArray<Variable> variables)
    {
        Variables = variables;
        foreach (Variable variable in variables)
        {
            hash = HashCode.Combine(hash, variable.Index);
        }
    }

    public ImmutableArray<Variable> Variables { get; }

    public string Label => string.Join(':', Variables.Select(variable => variable.Label));

    public Term Times(Term other)
    {
        var merged = ImmutableArray.CreateBuilder<Variable>(Variables.Length + other.Variables.Length);
        for (int i = 0, j = 0; i < Variables.Length || j < other.Variables.Length; )
        {
            int mine = i < Variables.Length ? Variables[i].Index : int.MaxValue;
            int theirs = j < other.Variables.Length ? other.Variables[j].Index : int.MaxValue;
            merged.Add(mine <= theirs ? Variables[i] : other.Variables[j]);
            i += mine <= theirs ? 1 : 0;
            j += theirs <= mine ? 1 : 0;
        }

        return new Term(merged.DrainToImmutable());
    }

    public bool Equals(Term? other) =>
        other is not null && hash == other.hash && Variables.SequenceEqual(other.Variables);

    public override bool Equals(object? obj) => Equals(obj as Term);

    public override int GetHashCode() => hash;
}

/// <summary>An expanded formula: main effects first, then interactions by degree.</summary>
/// <param name="Terms">The terms that are left after removals.</param>
/// <param name="HasIntercept">False after <c>0 +</c> or <c>- 1</c>.</param>
/// <param name="Mentioned">Every variable, removed ones too.</param>
/// <param name="NamesUsed">Each use of a <c>terms</c> name.</param>
/// <param name="Idle">Advice on the parts that are legal, but surely do not do what was meant.</param>
internal sealed record TermList(
    IReadOnlyList<Term> Terms,
    bool HasIntercept,
    IReadOnlyList<Variable> Mentioned,
    IReadOnlyList<Name> NamesUsed,
    IReadOnlyList<string> Idle
);
