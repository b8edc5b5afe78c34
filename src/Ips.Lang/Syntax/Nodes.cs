using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;

namespace Ips.Lang.Syntax;

/// <summary>Syntax that comes from typed values and from no text. A value that is null gives no node.</summary>
internal static class Nodes
{
    public static Location Nowhere { get; } = new(new SourceText("options", ""), 0);

    /// <summary>A column, or an option's word.</summary>
    public static Name? Name(string? text) =>
        text is null ? null
        : text.Length == 0 || text.AsSpan().ContainsAny('\r', '\n')
            ? throw new IpsException("A column's name cannot be empty, or hold a line break.")
        : new Name(Nowhere, text);

    public static Literal? Number(double? value) => value is null ? null : new Literal(Nowhere, value);

    public static Literal? Flag(bool? value) => value is null ? null : new Literal(Nowhere, value);

    public static Literal? Text(string? value) => value is null ? null : new Literal(Nowhere, value);

    public static ListLiteral? List(IEnumerable<double>? values) =>
        values is null ? null : new ListLiteral(Nowhere, [.. values.Select(value => Number(value)!)]);

    public static IEnumerable<Option> Options(params (string Name, Expression? Value)[] options) =>
        options
            .Where(option => option.Value is not null)
            .Select(option => new Option(Name(option.Name)!, option.Value!));
}
