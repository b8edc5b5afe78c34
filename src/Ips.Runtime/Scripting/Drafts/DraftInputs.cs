using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Drafts;

/// <summary>Where each <c>data</c> statement of a draft gets its table.</summary>
internal sealed class DraftInputs
{
    private readonly Dictionary<Location, DataFile> files = [];
    private readonly HashSet<Location> unknowable = [];
    private readonly HashSet<string> written = new(FilePolicy.PathComparer);
    private readonly ScriptSetting setting;

    public DraftInputs(ScriptSetting setting, IEnumerable<Statement> statements, DataFiles store)
    {
        this.setting = setting;
        using var run = new ScriptRun(setting, new RunOptions(), []);
        var session = new Session(run) { IsDry = true };
        foreach (Statement statement in statements.SelectMany(one => one.Body.Prepend(one)).Where(one => !one.IsUnread))
        {
            try
            {
                Note(statement, session, store);
            }
            catch (IpsException)
            {
                // It names no file, or the draft's check will report the error.
            }
        }
    }

    public IEnumerable<DataFile> Files => files.Values;

    public DataFile? FileOf(Statement data) => files.GetValueOrDefault(data.Location);

    /// <summary>
    /// Whether its table exists only in a run: it comes from a pipe, or from a file that the script writes.
    /// </summary>
    public bool IsUnknowable(Statement data) => unknowable.Contains(data.Location);

    private void Note(Statement statement, Session session, DataFiles store)
    {
        if (statement.Keyword == "param")
        {
            session.Execute([new Bound(statement)]);
        }
        else if (statement.Keyword == "data")
        {
            NoteData(statement, session.Constants, store);
        }
        else if (statement.Options["to"] is { } target)
        {
            // A run refuses to overwrite a file that it has read.
            string path = Resolve(session.Constants.Text(target, "to="));
            if (!Files.Any(input => FilePolicy.PathComparer.Equals(input.Path, path)))
            {
                written.Add(path);
            }
        }
    }

    private void NoteData(Statement statement, Scope constants, DataFiles store)
    {
        string given = constants.Text(statement.Subject!, "data");
        string path = Resolve(given);
        var file = new FileInfo(path);

        // A pipe or a device is a link or has no length. Reading one might never end, or take the editor's messages.
        bool isStream = given == "-" || (file.Exists && (file.Length == 0 || file.LinkTarget is not null));
        if (isStream || written.Contains(path))
        {
            unknowable.Add(statement.Location);
        }
        else if (file.Exists)
        {
            files[statement.Location] = store.Get(file, statement, constants, setting);
        }
    }

    private string Resolve(string given) => setting.Options.Files.Admit(setting.Options.Folder!, given);
}
