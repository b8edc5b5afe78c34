using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.CSharp;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Drafts;

/// <summary>
/// A script as it stands in an editor. Making one only parses and binds it, and starts to read its data files.
/// Nothing here fits, runs C# or writes a file.
/// </summary>
internal sealed class Draft
{
    private readonly IReadOnlyList<Block> blocks;

    public Draft(string text, string? path, string folder, DataFiles files)
    {
        var options = new ScriptOptions { Folder = folder, AllowCSharp = true };
        Setting = new ScriptSetting(new SourceText(path ?? options.Name, text), options, path);
        List<Diagnostic> errors = [];
        Statements = ScriptParser.Parse(Source, errors);
        var binder = new Binder(Setting.Options);
        ImmutableArray<Bound> bound = binder.BindAll(Statements, errors);
        Expanded = [.. bound.Select(one => one.Statement)];
        Inputs = new DraftInputs(Setting, Expanded, files);
        (Errors, blocks) = (errors, binder.Blocks);
    }

    public ScriptSetting Setting { get; }

    public SourceText Source => Setting.Source;

    /// <summary>The statements as they are written.</summary>
    public ImmutableArray<Statement> Statements { get; }

    /// <summary>The statements as they would run, with each <c>do</c> replaced by its block.</summary>
    public ImmutableArray<Statement> Expanded { get; }

    public DraftInputs Inputs { get; }

    /// <summary>The mistakes in its syntax and in the names of its results.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; }

    public bool HasCode => blocks.Count > 0;

    /// <summary>The errors and warnings of its C#. The options name no cache, so the code is not kept.</summary>
    public IReadOnlyList<Diagnostic> CompileCode()
    {
        List<Diagnostic> errors = [];
        if (HasCode)
        {
            CodeCache.Compile(blocks, Setting.Options, errors);
        }

        return [.. errors, .. blocks.SelectMany(block => block.Warnings)];
    }
}
