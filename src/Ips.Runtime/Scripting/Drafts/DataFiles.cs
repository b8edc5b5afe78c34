using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Drafts;

/// <summary>
/// The data files of an editor's scripts. Each is read once, until it or the options that read it change.
/// It is for one thread.
/// </summary>
internal sealed class DataFiles
{
    /// <summary>
    /// Unused files that are kept, so that a slip in a <c>data</c> line does not cost a second reading.
    /// </summary>
    private const int Spare = 2;

    /// <summary>The last to be asked for comes first.</summary>
    private readonly List<(Key Key, DataFile File)> known = [];

    public DataFile Get(FileInfo file, Statement data, Scope constants, ScriptSetting setting)
    {
        Option[] reading = [.. data.Options.All.Where(option => option.Name.Text != "seed")];
        string how = string.Join('\n', reading.Select(option => Spell(option, constants)));
        var key = new Key(file.FullName, file.Length, file.LastWriteTimeUtc, how);
        DataFile found = known.Find(entry => entry.Key == key).File
            ?? new DataFile(
                file.FullName,
                data with
                {
                    Options = OptionSet.Checked(reading, StatementShapes.Of("data")),
                },
                constants,
                setting
            );
        known.RemoveAll(entry => entry.Key == key);
        known.Insert(0, (key, found));
        return found;
    }

    /// <summary>Forgets all but these and a few spare ones.</summary>
    public void Keep(IEnumerable<DataFile> used)
    {
        foreach (DataFile file in known.Select(entry => entry.File).Except(used).Skip(Spare).ToList())
        {
            file.Dispose();
            known.RemoveAll(entry => entry.File == file);
        }
    }

    /// <summary>The option, and the values of the params in it.</summary>
    private static string Spell(Option option, Scope constants)
    {
        IEnumerable<string?> values = option
            .Value.Names()
            .Select(name => constants.Parameters.GetValueOrDefault(name.Text))
            .OfType<Value>()
            .SelectMany(value => Enumerable.Range(0, value.Column.Length).Select(value.Column.Show));
        return $"{option.Name}={option.Value} {string.Join('\0', values)}";
    }

    private sealed record Key(string Path, long Length, DateTime Written, string Options);
}
