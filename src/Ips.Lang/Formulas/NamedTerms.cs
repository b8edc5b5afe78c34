using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Lang.Formulas;

/// <summary>
/// The <c>terms</c> statements in force. Each sees only those before it, so none can refer to itself.
/// </summary>
internal sealed class NamedTerms
{
    private readonly ImmutableDictionary<string, Definition> definitions;

    private NamedTerms(ImmutableDictionary<string, Definition> definitions) => this.definitions = definitions;

    public static NamedTerms None { get; } = new(ImmutableDictionary<string, Definition>.Empty);

    public IEnumerable<string> Names => definitions.Keys;

    public NamedTerms With(string name, Expression terms) =>
        new(definitions.SetItem(name, new Definition(terms, this)));

    public Definition? Find(string name) => definitions.GetValueOrDefault(name);

    internal sealed record Definition(Expression Terms, NamedTerms Scope);
}
