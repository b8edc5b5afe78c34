using Ips.Lang.Diagnostics;
using Sprache;

namespace Ips.Lang.Parsing;

/// <summary>Sprache's input over one statement of a script, so that positions are the script's own.</summary>
internal sealed class Cursor(SourceText text, int position, int end) : IInput
{
    public string Source => text.Text;

    public char Current => text.Text[position];

    public bool AtEnd => position >= end;

    public int Position => position;

    public int Line => text.Locate(position).Line;

    public int Column => text.Locate(position).Column;

    public IDictionary<object, object> Memos => field ??= new Dictionary<object, object>();

    public ReadOnlySpan<char> Rest => text.Text.AsSpan(position, end - position);

    public Location RestSpan => Span(end - position);

    public Location Span(int length) => new(text, position, length);

    public IInput Advance() => new Cursor(text, position + 1, end);

    /// <summary>The input after a token of this length, and after the spaces and comments that follow it.</summary>
    public Cursor After(int length) => new(text, StatementSplitter.SkipTrivia(text.Text, position + length, end), end);

    public bool Equals(IInput? other) => other?.Position == position;
}
