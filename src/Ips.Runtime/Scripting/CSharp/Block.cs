using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>A <c>csharp</c> block at one place in a script.</summary>
internal sealed partial class Block(
    CodeBlock code,
    Block? previous,
    IReadOnlyDictionary<string, Type> variables,
    bool inSimulation
)
{
    private BlockImage? image;

    public CodeBlock Code => code;

    /// <summary>The block whose variables and methods this one goes on with.</summary>
    public Block? Previous => previous;

    /// <summary>The results and host objects that are new since then.</summary>
    public IReadOnlyDictionary<string, Type> Variables => variables;

    public bool InSimulation => inSimulation;

    /// <summary>The blocks up to and including this one.</summary>
    public int Depth { get; } = (previous?.Depth ?? 0) + 1;

    /// <summary>
    /// Judged from the text, and so sometimes true in vain. A check cannot know the table after such a block.
    /// </summary>
    public bool MaySetData { get; } = previous?.MaySetData == true || SetsData().IsMatch(code.Text);

    /// <summary>Set once, when the script is compiled.</summary>
    public BlockImage Image
    {
        get => image ?? throw new InvalidOperationException("The block was not compiled.");
        set => image = value;
    }

    public IReadOnlyList<Dependency> Dependencies => image?.Dependencies ?? [];

    public IEnumerable<Diagnostic> Warnings =>
        (image?.Unseeded ?? []).Select(draw => Unseeded(draw.Offset, draw.Message));

    private Diagnostic Unseeded(int offset, string message)
    {
        Location place = code.Location with { Offset = code.Location.Offset + offset };
        return new Diagnostic("unseeded", message, place);
    }

    [GeneratedRegex(@"\bData\s*=[^=]|#load")]
    private static partial Regex SetsData();
}

/// <summary>A compiled block.</summary>
/// <param name="Assembly">Its code.</param>
/// <param name="Symbols">Its line numbers.</param>
/// <param name="SharesState">Whether, inside a simulation, it uses something changeable from outside.</param>
/// <param name="Reads">If not, the outside variables that it reads.</param>
/// <param name="Dependencies">The files of its <c>#load</c> and <c>#r</c> lines.</param>
/// <param name="Unseeded">Its draws that the script's seed does not fix.</param>
internal sealed record BlockImage(
    byte[] Assembly,
    byte[] Symbols,
    bool SharesState,
    IReadOnlyList<string> Reads,
    IReadOnlyList<Dependency> Dependencies,
    IReadOnlyList<UnseededDraw> Unseeded
);

/// <summary>The warning about a draw that ignores the seed, and its offset in the block's text.</summary>
internal sealed record UnseededDraw(int Offset, string Message);

/// <summary>A file that code was compiled against, and the hash that it had.</summary>
internal sealed record Dependency(string Path, string Hash);
