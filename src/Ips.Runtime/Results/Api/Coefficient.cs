using System.Collections;
using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>One coefficient of a score. Both numbers are NaN for a category that is found in one arm only.</summary>
public sealed class Coefficient
{
    internal Coefficient(string term, double estimate, double standardError) =>
        (Term, Estimate, StandardError) = (term, estimate, standardError);

    /// <summary>The column's name, as R's <c>model.matrix</c> gives it.</summary>
    public string Term { get; }

    /// <summary>On the scale of the link.</summary>
    public double Estimate { get; }

    /// <summary>From the influence function.</summary>
    public double StandardError { get; }
}

/// <summary>A score's coefficients, in order and by name.</summary>
public sealed class CoefficientCollection : IReadOnlyList<Coefficient>
{
    private readonly IReadOnlyList<Coefficient> all;

    internal CoefficientCollection(IReadOnlyList<Coefficient> all) => this.all = all;

    /// <inheritdoc/>
    public int Count => all.Count;

    /// <inheritdoc/>
    public Coefficient this[int index] => all[index];

    /// <summary>The coefficient of a column.</summary>
    /// <exception cref="IpsException">There is no such column, or it was aliased.</exception>
    public Coefficient this[string term] =>
        all.FirstOrDefault(coefficient => coefficient.Term == term)
        ?? throw new IpsException(
            $"There is no coefficient {Wording.Quote(term)}. {Suggestions.For(term, all.Select(coefficient => coefficient.Term), "terms")}"
        );

    /// <inheritdoc/>
    public IEnumerator<Coefficient> GetEnumerator() => all.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
