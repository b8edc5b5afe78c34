using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Scripting.Running;

/// <summary>All that a session has produced, in order. C# may add to it from several threads.</summary>
internal sealed class Transcript(TextWriter? output, Action<Diagnostic>? onWarning)
{
    private readonly Lock gate = new();

    /// <summary>Null before any output. Blank lines part tables from one another and from printed lines.</summary>
    private bool? lastWasTable;

    public List<Result> Results { get; } = [];

    public List<View> Views { get; } = [];

    public List<Diagnostic> Warnings { get; } = [];

    public List<string> Printed { get; } = [];

    /// <summary>For the report: where the data came from, and which rows were kept.</summary>
    public List<string> DataSteps { get; } = [];

    /// <summary>For the report: parameters and seeds.</summary>
    public List<string> Settings { get; } = [];

    /// <summary>For a copy's session, whose parent reads what each statement produced.</summary>
    public void Clear()
    {
        Results.Clear();
        Warnings.Clear();
        DataSteps.Clear();
        Settings.Clear();
    }

    public void Add(View view)
    {
        Views.Add(view);
        Show(view.Summary);
    }

    public void Show(Func<IEnumerable<Grid>> grids)
    {
        if (output is not null)
        {
            Write(TextFormat.Write(grids()), isTable: true);
        }
    }

    /// <summary>Says what was done, in the text output only.</summary>
    public void Mention(string line) => Write(Wording.Printable(line) + "\n", isTable: false);

    public void Print(string text)
    {
        lock (gate)
        {
            Printed.AddRange(text.ReplaceLineEndings("\n").Split('\n'));
            Write(text + "\n", isTable: false);
        }
    }

    public Diagnostic Warn(Diagnostic warning)
    {
        lock (gate)
        {
            if (!Warnings.Exists(earlier => earlier.Location == warning.Location && earlier.Message == warning.Message))
            {
                Warnings.Add(warning);
                onWarning?.Invoke(warning);
            }
        }

        return warning;
    }

    private void Write(string text, bool isTable)
    {
        output?.Write(lastWasTable is { } last && (last || isTable) ? "\n" + text : text);
        lastWasTable = isTable;
    }
}
