using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Sprache;

namespace Ips.Lang.Parsing;

/// <summary>
/// What can be told of a statement that did not parse: its likely keyword, and the name that it would give.
/// </summary>
internal static class UnreadStatement
{
    public static Statement At(Cursor input)
    {
        Location whole = input.RestSpan;
        IResult<Name> first = Tokens.Word(input);
        if (!first.WasSuccessful)
        {
            return Of("", whole, null);
        }

        var rest = (Cursor)first.Remainder;
        StatementShape? shape = StatementShapes.Find(first.Value.Text);
        if (shape is null && rest.Rest is ['=', ..] or ['<', '-', ..])
        {
            return Of("", whole, first.Value);
        }

        shape ??= Nearest(first.Value.Text);
        return Of(shape?.Keyword ?? "", whole, NameAt(rest, shape));
    }

    /// <summary>Its subject is <c>NA</c>, so that code which looks ahead at statements needs no special case.</summary>
    public static Statement Of(string keyword, Location location, Name? name) =>
        new(keyword, location)
        {
            IsUnread = true,
            Name = name,
            Subject = new Literal(location, null),
        };

    private static StatementShape? Nearest(string word) =>
        Suggestions.Near(word, StatementShapes.Keywords) is [string keyword] ? StatementShapes.Of(keyword) : null;

    private static Name? NameAt(Cursor input, StatementShape? shape)
    {
        // Empty backticks are an error of their own.
        if (input.Rest.StartsWith("``") || Tokens.AnyName(input) is not { WasSuccessful: true } name)
        {
            return null;
        }

        bool mustBeNamed = shape is { Naming: Naming.Required } or { Subject: SubjectKind.Block };
        bool mayBeNamed = shape is null or { Naming: Naming.Optional };
        bool isAssigned = ((Cursor)name.Remainder).Rest is ['=', ..] or ['<', '-', ..];
        return mustBeNamed || (mayBeNamed && isAssigned) ? name.Value : null;
    }
}
