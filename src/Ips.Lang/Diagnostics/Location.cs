using Ips.Lang.Syntax;

namespace Ips.Lang.Diagnostics;

/// <summary>A span of a source text. One that is made from an offset alone covers the word that starts there.</summary>
internal sealed record Location(SourceText Source, int Offset)
{
    private readonly int? length;

    public Location(SourceText source, int offset, int length)
        : this(source, offset) => this.length = length;

    /// <summary>Where it starts. A copy with another offset forgets its length.</summary>
    public int Offset
    {
        get;
        init => (field, length) = (value, null);
    } = Offset;

    /// <summary>The offset just after the span.</summary>
    public int End => Offset + (length ?? Identifiers.WordLength(Source.Text.AsSpan(Offset)));

    /// <summary>From the start of this span to the end of a later one.</summary>
    public Location Through(Location last) => new(Source, Offset, Math.Max(last.End - Offset, 0));
}
