using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Checkpoints;
using Ips.Runtime.Scripting.CSharp;

namespace Ips.Runtime.Scripting.Running;

/// <summary>What the sessions of one run share: its options, its files, its loaded C# and its checkpoint.</summary>
internal sealed class ScriptRun(ScriptSetting setting, RunOptions options, ImmutableArray<Bound> statements)
    : IDisposable
{
    private readonly Lazy<BlockRunner> blocks = new(() => new BlockRunner(setting.Options));

    public ScriptSetting Setting => setting;

    public RunOptions Options => options;

    public bool IsCheck { get; init; }

    public RunFiles Files { get; } = new(setting, options);

    public BlockRunner Blocks => blocks.Value;

    public Checkpoint? Checkpoint { get; private set; }

    /// <summary>At a prompt, the statements that have succeeded, which a report shows as its script.</summary>
    public string Typed { get; set; } = "";

    /// <summary>Puts a report's advice to a script's author in the words of whoever asked for it.</summary>
    public Func<string, string> Say { get; init; } = advice => advice;

    /// <summary>
    /// Finds what can be wrong with the host's values, the parameters and the checkpoint before any work starts.
    /// </summary>
    public void Start(Session session, IReadOnlyList<string> declared)
    {
        if (options.Parameters.Keys.FirstOrDefault(name => !declared.Contains(name)) is { } unknown)
        {
            throw new IpsException(
                $"The script has no param {Wording.Quote(unknown)}. {Suggestions.For(unknown, declared, "params")}"
            );
        }

        if (
            setting.Options.Objects.FirstOrDefault(pair =>
                !pair.Value.IsInstanceOfType(options.Objects.GetValueOrDefault(pair.Key))
            ) is
            { Key: { } absent, Value: var type }
        )
        {
            throw new IpsException(
                $"The host object {Wording.Quote(absent)} was declared, and this run has no {type.Name} of that name. "
                    + "Give it in RunOptions.Objects."
            );
        }

        var ahead = new Session(this);
        ahead.Execute(statements.Where(bound => bound.Statement.Keyword == "param"));
        Scope constants = ahead.Constants;
        IEnumerable<Bound> all = [.. statements, .. statements.SelectMany(bound => bound.Body)];
        string[] code =
        [
            .. all.Select(bound => bound.Block)
                .OfType<Block>()
                .SelectMany(block => block.Dependencies)
                .Select(file => file.Path)
                .Distinct(),
        ];
        Files.Expect(
            code,
            all.Select(bound => bound.Statement).Where(statement => statement.Keyword == "data"),
            constants
        );
        if (options.Checkpoint is { } checkpoint)
        {
            session.Workspace.Repeater = Checkpoint = new Checkpoint(
                checkpoint,
                Fingerprint.OfScript(setting.Source.Text, code),
                Fingerprint.OfParameters(constants.Parameters),
                session.Warn
            );
            Files.OnRead = bytes => Checkpoint.Depend(Fingerprint.Of(bytes));
        }
    }

    public void Dispose()
    {
        if (blocks.IsValueCreated)
        {
            blocks.Value.Dispose();
        }
    }
}
