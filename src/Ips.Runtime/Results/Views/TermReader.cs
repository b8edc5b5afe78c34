using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;

namespace Ips.Runtime.Results.Views;

/// <summary>Reads a regression's column name, such as <c>factor(site)York:age</c>, back into its variables and levels.</summary>
internal sealed class TermReader(Table rows, Arms treatment)
{
    private readonly Dictionary<string, string[]> levels = [];

    /// <summary>Null if the text is no expression.</summary>
    public static Expression? Parse(string text)
    {
        try
        {
            return ScriptParser.ParseExpression(new SourceText("term", text));
        }
        catch (IpsException)
        {
            return null;
        }
    }

    /// <summary>Null unless the name can be read in just one way.</summary>
    public ColumnPart[]? Read(string name) => Readings(name).Take(2).ToArray() is [var only] ? only : null;

    /// <summary>The call that a name starts with. It ends at the first bracket where it parses.</summary>
    private static Call? LeadingCall(string name)
    {
        int length = Identifiers.WordLength(name);
        if (length == 0 || name.AsSpan(length) is not ['(', ..])
        {
            return null;
        }

        return Enumerable
            .Range(length, name.Length - length)
            .Where(end => name[end] == ')')
            .Select(end => Parse(name[..(end + 1)]))
            .OfType<Call>()
            .FirstOrDefault(call => name.StartsWith(call.ToString(), StringComparison.Ordinal));
    }

    private IEnumerable<ColumnPart[]> Readings(string name)
    {
        if (LeadingCall(name) is not { } call)
        {
            return Columns(name).SelectMany(first => Continued(first, name));
        }

        // A level may hold a colon, so the suffix ends at the first one after which the rest can be read.
        int start = call.ToString().Length;
        bool isBasis = call.Function is "poly" or "ns" or "bs";
        return Enumerable
            .Range(start, name.Length - start + 1)
            .Where(end => end == name.Length || name[end] == ':')
            .SelectMany(end => Continued(new ColumnPart(call, name[start..end], end > start && !isBasis), name))
            .Take(1);
    }

    private IEnumerable<ColumnPart[]> Continued(ColumnPart first, string name)
    {
        if (name == first.Name)
        {
            return
            [
                [first],
            ];
        }

        return name.StartsWith(first.Name + ":", StringComparison.Ordinal)
            ? Readings(name[(first.Name.Length + 1)..]).Select(rest => (ColumnPart[])[first, .. rest])
            : [];
    }

    /// <summary>The plain columns, and their levels, that a name could start with.</summary>
    private IEnumerable<ColumnPart> Columns(string name)
    {
        var nowhere = new Location(new SourceText("term", name), 0);
        foreach ((string plain, Column column) in rows.Columns)
        {
            var variable = new Name(nowhere, plain);
            if (!name.StartsWith(variable.ToString(), StringComparison.Ordinal))
            {
                continue;
            }

            bool isNumber = column is NumberColumn { IsFactor: false };
            if (isNumber)
            {
                yield return new ColumnPart(variable, "", false);
            }

            // A regression may code a treatment of numbers as its arms.
            if (!isNumber || variable.ToString() == treatment.Name)
            {
                levels[plain] = levels.GetValueOrDefault(plain) ?? [.. new Levels(column).Labels];
                foreach (string level in levels[plain])
                {
                    yield return new ColumnPart(variable, level, true);
                }
            }
        }
    }
}
