using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>Finds the columns and params that some variables need on new rows.</summary>
internal static class SchemaInputs
{
    public static ImmutableArray<SourceColumn> Columns(IEnumerable<CodedVariable> variables, Scope scope)
    {
        Table rows = scope.Table!;
        OrderedDictionary<string, bool> isOnlyFactor = [];
        foreach (CodedVariable variable in variables)
        {
            bool isFactor = variable.Coding is FactorCoding && IsColumnAsFactor(variable.Expression, scope);
            foreach (string name in NamesByRow(variable.Expression, scope).Where(name => rows.Find(name) is not null))
            {
                isOnlyFactor[name] = isFactor && isOnlyFactor.GetValueOrDefault(name, true);
            }
        }

        return [.. isOnlyFactor.Select(pair => SourceColumn.Of(pair.Key, rows.Find(pair.Key)!, pair.Value))];
    }

    public static ImmutableDictionary<string, Value> Parameters(IEnumerable<CodedVariable> variables, Scope scope)
    {
        HashSet<string> used = [.. variables.SelectMany(variable => NamesByRow(variable.Expression, scope))];
        return scope.Parameters.Where(pair => used.Contains(pair.Key)).ToImmutableDictionary();
    }

    private static bool IsColumnAsFactor(Expression node, Scope scope) =>
        node switch
        {
            Call { Function: "factor" or "C", Arguments: [var inner] } => IsColumnAsFactor(inner, scope),
            Call { Function: "relevel" } call when scope.IsBuiltIn(call) => IsColumnAsFactor(call.Arguments[0], scope),
            _ => node is Name,
        };

    /// <summary>A summary is frozen, so the names in what it summarises are not needed again.</summary>
    private static IEnumerable<string> NamesByRow(Expression node, Scope scope) =>
        node switch
        {
            Name name => [name.Text],
            Call call when Summarisers.IsSummary(call, scope) => call
                .Arguments.Skip(1)
                .SelectMany(rest => NamesByRow(rest, scope)),
            _ => node.Children.SelectMany(child => NamesByRow(child, scope)),
        };
}
