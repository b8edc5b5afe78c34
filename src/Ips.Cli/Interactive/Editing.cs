using Ips.Lang.Parsing;
using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;

namespace Ips.Cli.Interactive;

/// <summary>
/// What the keys do: Enter goes on to a new line while a statement is unfinished, Tab completes, and Ctrl-D on an empty
/// line leaves.
/// </summary>
internal sealed class Editing(Completion completion) : PromptCallbacks
{
    private static readonly ConsoleKeyInfo ControlSpace = new(
        ' ',
        ConsoleKey.Spacebar,
        shift: false,
        alt: false,
        control: true
    );
    private static readonly ConsoleKeyInfo ShiftEnter = new(
        '\0',
        ConsoleKey.Enter,
        shift: true,
        alt: false,
        control: false
    );

    public static KeyBindings Keys { get; } =
        new(commitCompletion: new KeyPressPatterns(new KeyPressPattern(ConsoleKey.Tab)));

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
        [
            (new(ConsoleModifiers.Control, ConsoleKey.D), (text, _, _) =>
                Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult(text, null) : null)
            ),
        ];

    /// <summary>
    /// A Tab that takes a word from the list never comes here. Any other becomes Ctrl-Space, which opens the list.
    /// </summary>
    protected override Task<KeyPress> TransformKeyPressAsync(
        string text,
        int caret,
        KeyPress keyPress,
        CancellationToken cancellationToken
    )
    {
        ConsoleKeyInfo? other = keyPress.ConsoleKeyInfo switch
        {
            { Key: ConsoleKey.Tab, Modifiers: 0 } => ControlSpace,
            { Key: ConsoleKey.Enter, Modifiers: 0 } when ScriptParser.NeedsMore(text) => ShiftEnter,
            _ => null,
        };
        return Task.FromResult(other is { } key ? new KeyPress(key) : keyPress);
    }

    protected override Task<bool> ShouldOpenCompletionWindowAsync(
        string text,
        int caret,
        KeyPress keyPress,
        CancellationToken cancellationToken
    ) => Task.FromResult(false);

    protected override Task<TextSpan> GetSpanToReplaceByCompletionAsync(
        string text,
        int caret,
        CancellationToken cancellationToken
    ) => Task.FromResult(TextSpan.FromBounds(Completion.WordStart(text, caret), caret));

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text,
        int caret,
        TextSpan spanToBeReplaced,
        CancellationToken cancellationToken
    ) =>
        Task.FromResult<IReadOnlyList<CompletionItem>>([
            .. completion.At(text, caret).Select(word => new CompletionItem(word)),
        ]);
}
