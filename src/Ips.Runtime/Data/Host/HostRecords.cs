using System.Collections;
using System.Reflection;
using System.Text.Json;

namespace Ips.Runtime.Data;

/// <summary>
/// The named cells of a host's records: a dictionary's entries, or an object's public properties and fields.
/// </summary>
internal static class HostRecords
{
    private const BindingFlags Public = BindingFlags.Public | BindingFlags.Instance;

    /// <summary>
    /// A column for each name that any record has, in order of first appearance. A record that lacks one has null.
    /// </summary>
    public static OrderedDictionary<string, object?[]> Columns<T>(IReadOnlyList<T> records)
    {
        OrderedDictionary<string, object?[]> columns = [];
        Dictionary<Type, Func<object, IEnumerable<(string Name, object? Value)>>> readers = [];
        if (!IsOpen(typeof(T)))
        {
            // With no records, the type alone gives the columns.
            Array.ForEach(Members(typeof(T)), member => columns[member.Name] = new object?[records.Count]);
        }

        foreach ((int row, T record) in records.Index().Where(pair => pair.Item is not null))
        {
            Type type = IsOpen(typeof(T)) ? record!.GetType() : typeof(T);
            if (!readers.TryGetValue(type, out var read))
            {
                readers[type] = read = ReaderOf(type);
            }

            foreach ((string name, object? value) in read(record!))
            {
                if (!columns.TryGetValue(name, out object?[]? cells))
                {
                    columns[name] = cells = new object?[records.Count];
                }

                cells[row] = Plain(value);
            }
        }

        return columns;
    }

    /// <summary>Whether only the records themselves can tell their columns.</summary>
    private static bool IsOpen(Type type) =>
        type == typeof(object) || typeof(IDictionary).IsAssignableFrom(type) || EntryType(type) is not null;

    private static Type? EntryType(Type type) =>
        type.GetInterfaces()
            .Prepend(type)
            .Where(one => one.IsGenericType && one.GetGenericTypeDefinition() == typeof(IEnumerable<>))
            .Select(one => one.GenericTypeArguments[0])
            .FirstOrDefault(item => item.IsGenericType && item.GetGenericTypeDefinition() == typeof(KeyValuePair<,>));

    private static (string Name, Func<object, object?> Get)[] Members(Type type) =>
        [
            .. type.GetProperties(Public)
                .Where(property =>
                    property.GetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0
                )
                .Select(property => (property.Name, (Func<object, object?>)property.GetValue)),
            .. type.GetFields(Public).Select(field => (field.Name, (Func<object, object?>)field.GetValue)),
        ];

    private static Func<object, IEnumerable<(string, object?)>> ReaderOf(Type type)
    {
        if (typeof(IDictionary).IsAssignableFrom(type))
        {
            return record =>
                ((IDictionary)record)
                    .Keys.Cast<object>()
                    .Select(key => (HostTables.ToText(key), ((IDictionary)record)[key]));
        }

        if (EntryType(type) is { } entry)
        {
            (PropertyInfo key, PropertyInfo value) = (entry.GetProperty("Key")!, entry.GetProperty("Value")!);
            return record =>
                ((IEnumerable)record)
                    .Cast<object>()
                    .Select(pair => (HostTables.ToText(key.GetValue(pair)!), value.GetValue(pair)));
        }

        (string Name, Func<object, object?> Get)[] members = Members(type);
        return record => members.Select(member => (member.Name, member.Get(record)));
    }

    /// <summary>What a database's null or a piece of JSON stands for.</summary>
    private static object? Plain(object? value) =>
        value switch
        {
            DBNull or JsonElement { ValueKind: JsonValueKind.Null } => null,
            JsonElement { ValueKind: JsonValueKind.True or JsonValueKind.False } truth => truth.GetBoolean(),
            JsonElement { ValueKind: JsonValueKind.Number } number => number.TryGetInt64(out long whole)
                ? whole
                : (object)number.GetDouble(),
            JsonElement text => text.ToString(),
            System.Text.Json.Nodes.JsonNode node => Plain(JsonSerializer.SerializeToElement(node)),
            _ => value,
        };
}
