using Ips.Cli.LanguageServer;
using Ips.Lang.Specs;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Interactive;

/// <summary>The words that can stand at the caret: those that an editor is offered, and the prompt's own.</summary>
internal sealed class Completion(InteractiveSession session)
{
    public static int WordStart(string text, int caret) => EditorCompletion.WordStart(text, caret);

    public IEnumerable<string> At(string text, int caret)
    {
        int start = WordStart(text, caret);
        string typed = text[start..caret].TrimStart('`');
        return Candidates(text[..start], isBegun: typed.Length > 0)
            .Where(word => word.TrimStart('`').StartsWith(typed, StringComparison.OrdinalIgnoreCase))
            .Distinct();
    }

    private IEnumerable<string> Candidates(string before, bool isBegun)
    {
        if (before.Trim() == "help")
        {
            return StatementShapes.Keywords.Append("functions");
        }

        var vocabulary = new Vocabulary(
            session.Columns,
            session.Constants,
            session.Results,
            session.Models,
            session.Blocks
        );
        Slot slot = Slot.At(before, before.Length);
        IEnumerable<string> words = vocabulary.For(slot).Select(offer => offer.Text);
        if (slot.Role != Role.Keyword)
        {
            return words;
        }

        // A line may be a bare expression too, but those words would swamp the list for an empty one.
        IEnumerable<string> values = isBegun ? vocabulary.Values.Select(offer => offer.Text) : [];
        return [.. words, "help", "quit", .. values];
    }
}
