using System.Collections.Immutable;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Design;

/// <summary>Finds the columns and params that some variables need on new rows.</summary>
internal static class SchemaInputs
{
    public static ImmutableArray<SourceColumn> Columns(IEnumerable<CodedVariable> variables, Table rows)
    {
        OrderedDictionary<string, bool> isOnlyFactor = [];
        foreach (CodedVariable variable in variables)
        {
            bool isFactor =
                variable is
                { Coding: FactorCoding, Expression: Name or Call { Function: "factor" or "C", Arguments: [Name] } };
            foreach (string name in NamesByRow(variable.Expression).Where(name => rows.Find(name) is not null))
            {
                isOnlyFactor[name] = isFactor && isOnlyFactor.GetValueOrDefault(name, true);
            }
        }

        return [.. isOnlyFactor.Select(pair => SourceColumn.Of(pair.Key, rows.Find(pair.Key)!, pair.Value))];
    }

    public static ImmutableDictionary<string, Value> Parameters(IEnumerable<CodedVariable> variables, Scope scope)
    {
        HashSet<string> used = [.. variables.SelectMany(variable => NamesByRow(variable.Expression))];
        return scope.Parameters.Where(pair => used.Contains(pair.Key)).ToImmutableDictionary();
    }

    /// <summary>A summary is frozen, so the names inside it are not needed again.</summary>
    private static IEnumerable<string> NamesByRow(Expression node) =>
        node switch
        {
            Name name => [name.Text],
            Call call when Functions.IsSummary(call) => [],
            _ => node.Children.SelectMany(NamesByRow),
        };
}
