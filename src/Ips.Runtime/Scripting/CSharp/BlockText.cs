using System.Globalization;
using System.Text;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>The source that the compiler is given for a block.</summary>
internal static class BlockText
{
    /// <summary>The file name of every block, which tells its lines from those of a <c>#load</c>.</summary>
    public const string FileName = "csharp-block";

    public const string ClassPrefix = "Block";

    /// <summary>The block on the script's own lines and columns, and then a property for each new variable.</summary>
    public static string Of(Block block, bool addSemicolon)
    {
        var text = new StringBuilder(Before(block))
            .Append(block.Code.Text)
            .Append("\n#line hidden\n")
            .Append(addSemicolon ? ";\n" : "");
        foreach ((string name, Type type) in block.Variables)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"{NameOf(type)} @{name} => Named<{NameOf(type)}>(\"{name}\");\n"
            );
        }

        // A block of nothing but using lines would otherwise make no assembly.
        return text.Append("{ }\n").ToString();
    }

    /// <summary>What precedes the block's own text.</summary>
    public static string Before(Block block)
    {
        (int line, int column) = block.Code.Location.Source.Locate(block.Code.Location.Offset);
        return string.Create(CultureInfo.InvariantCulture, $"#line {line}\n{new string(' ', column - 1)}");
    }

    /// <summary>The types that a type's name mentions.</summary>
    public static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()!) : type.GenericTypeArguments.SelectMany(Parts).Prepend(type);

    private static string NameOf(Type type) =>
        type.IsArray
            ? $"{NameOf(type.GetElementType()!)}[{new string(',', type.GetArrayRank() - 1)}]"
            : NameOf(type, type.GenericTypeArguments);

    private static string NameOf(Type type, Type[] arguments)
    {
        int inherited = type.DeclaringType?.GetGenericArguments().Length ?? 0;
        string outer =
            type.DeclaringType is { } parent ? NameOf(parent, arguments[..inherited]) + "."
            : type.Namespace is null ? "global::"
            : $"global::{type.Namespace}.";
        string own = string.Join(", ", arguments.Skip(inherited).Select(NameOf));
        return $"{outer}@{type.Name.Split('`')[0]}{(own.Length > 0 ? $"<{own}>" : "")}";
    }
}
