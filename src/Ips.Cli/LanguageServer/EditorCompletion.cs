using System.Globalization;
using Ips.Lang.Syntax;

namespace Ips.Cli.LanguageServer;

/// <summary>The words that fit at the caret. The editor narrows them to what has been typed.</summary>
internal static class EditorCompletion
{
    public static CompletionList At(Document document, int caret)
    {
        string text = document.Source.Text;
        int start = WordStart(text, caret);
        Slot slot = Slot.At(text, start);
        var around = new Surroundings(document.Draft, slot);

        // An editor may have closed the backtick by itself.
        bool isQuoted = start < caret && text[start] == '`';
        int end = isQuoted && text.AsSpan(caret) is ['`', ..] ? caret + 1 : caret;
        TextRange replaced = document.Source.RangeOf(start, end);
        CompletionItem Item(Offer offer, int place)
        {
            string bare = offer.Text.Trim('`');
            return new CompletionItem(
                offer.Text,
                offer.Kind,
                offer.Detail,
                SortText: place.ToString("D6", CultureInfo.InvariantCulture),
                FilterText: isQuoted ? $"`{bare}`" : bare,
                new TextEdit(replaced, offer.Text)
            );
        }

        return new CompletionList(
            IsIncomplete: around.File is { Reading.IsCompleted: false },
            [.. around.Vocabulary.For(slot).Select(Item)]
        );
    }

    /// <summary>Where the name that is being typed starts, with its backtick if it has one.</summary>
    public static int WordStart(string text, int caret)
    {
        if (Token.NameAt(text, caret) is { } name)
        {
            return name.Start;
        }

        int start = caret;
        while (start > 0 && Identifiers.IsPart(text[start - 1]))
        {
            start--;
        }

        // Inside a number, no word can start.
        return start < caret && char.IsDigit(text[start]) ? caret : start;
    }
}
