using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Drafts;

namespace Ips.Cli.LanguageServer;

/// <summary>Finds where a name was given. For a file's column, that is its <c>data</c> statement.</summary>
internal static class Definitions
{
    public static DocumentLocation? At(Document document, int offset)
    {
        string text = document.Source.Text;
        if (Token.NameAt(text, offset) is not { } word)
        {
            return null;
        }

        Slot slot = Slot.At(text, word.Start);
        Location? found = Find(slot.Role == Role.Code ? word.Text.Split('.')[0] : word.Name, slot, document.Draft);
        return found is null ? null : new DocumentLocation(document.Identity.Uri, found.Range());
    }

    /// <summary>The statement that holds a slot.</summary>
    public static Statement? StatementAt(Draft draft, Slot slot) =>
        All(draft.Statements).FirstOrDefault(one => slot.Starts is [.., int start] && one.Location.Offset == start);

    private static Location? Find(string name, Slot slot, Draft draft)
    {
        if (slot.Role == Role.NewName && StatementAt(draft, slot) is { Keyword: not "label" } own)
        {
            return own.Name?.Location;
        }

        var around = new Surroundings(draft, slot);
        if (around.Definition(name, slot.Role) is { } above)
        {
            return above.Name!.Location;
        }

        if (slot.Role is Role.Value or Role.OptionValue or Role.NewName && around.FileHas(name))
        {
            return around.Data!.Subject!.Location;
        }

        // A block may use a name that is given below it, before its do.
        bool mayBeBelow =
            slot.Starts.Count > 1 && slot.Role is Role.Value or Role.OptionValue or Role.Model or Role.Result;
        return mayBeBelow ? All(draft.Statements).FirstOrDefault(one => one.Name?.Text == name)?.Name!.Location : null;
    }

    private static IEnumerable<Statement> All(IEnumerable<Statement> statements) =>
        statements.SelectMany(one => All(one.Body).Prepend(one));
}
