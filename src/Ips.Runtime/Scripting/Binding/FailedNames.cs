using System.Collections.Immutable;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Scripting.Binding;

/// <summary>
/// The columns, params and terms whose statements failed. A check passes over the statements that use them.
/// </summary>
internal sealed class FailedNames(ImmutableHashSet<string> names)
{
    public static FailedNames None { get; } = new([]);

    public FailedNames With(Name? name) => name is null ? this : new(names.Add(name.Text));

    public FailedNames Without(Name? name) => name is null || names.IsEmpty ? this : new(names.Remove(name.Text));

    /// <summary>Whether it uses one, by name, through named terms, or through a dot.</summary>
    public bool AreUsedBy(Statement statement, NamedTerms terms)
    {
        if (names.IsEmpty)
        {
            return false;
        }

        var pending = new Stack<(Expression Expression, NamedTerms Terms)>(
            statement.Expressions.Select(one => (one, terms))
        );
        HashSet<NamedTerms.Definition> seen = [];
        while (pending.TryPop(out (Expression Expression, NamedTerms Terms) next))
        {
            foreach (Expression node in next.Expression.Descendants())
            {
                if (node is Dot || (node is Name used && names.Contains(used.Text)))
                {
                    return true;
                }

                if (node is Name name && next.Terms.Find(name.Text) is { } definition && seen.Add(definition))
                {
                    pending.Push((definition.Terms, definition.Scope));
                }
            }
        }

        return false;
    }
}
