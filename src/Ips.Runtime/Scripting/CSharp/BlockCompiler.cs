using System.Globalization;
using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Scripting.Checkpoints;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Scripting;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>
/// Compiles blocks as a chain of Roslyn script submissions. It emits them itself, because Roslyn's own runner
/// can neither cache an assembly nor unload one.
/// </summary>
internal sealed class BlockCompiler(ScriptOptions options)
{
    private static readonly string[] Usings =
    [
        "System",
        "System.Collections.Generic",
        "System.IO",
        "System.Linq",
        "System.Text",
        "System.Threading.Tasks",
        "MathNet.Numerics",
        "MathNet.Numerics.Distributions",
        "MathNet.Numerics.LinearAlgebra",
        "MathNet.Numerics.Statistics",
        "Ips",
    ];

    private static readonly CSharpParseOptions AsScript = new(
        LanguageVersion.Latest,
        DocumentationMode.None,
        SourceCodeKind.Script
    );

    private readonly Dictionary<Block, CSharpCompilation> compiled = [];
    private readonly BlockReferences references = new(options.Folder!);
    private int attempts;

    /// <summary>Sets the block's image, or adds its errors.</summary>
    public void Compile(Block block, List<Diagnostic> errors)
    {
        SyntaxTree tree = CSharpSyntaxTree.ParseText(
            BlockText.Of(block, addSemicolon: !IsFinished(block.Code.Text)),
            AsScript,
            BlockText.FileName,
            Encoding.UTF8
        );

        // Debug code keeps every line and frame, so that an exception names the right line.
        var settings = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            scriptClassName: $"{BlockText.ClassPrefix}{++attempts}",
            usings: block.Previous is null ? Usings : [],
            optimizationLevel: OptimizationLevel.Debug,
            concurrentBuild: false,
            warningLevel: 0,
            sourceReferenceResolver: ScriptSourceResolver.Default.WithBaseDirectory(options.Folder),
            metadataReferenceResolver: references,
            assemblyIdentityComparer: DesktopAssemblyIdentityComparer.Default
        );
        CSharpCompilation compilation = CSharpCompilation.CreateScriptCompilation(
            $"Ips.{settings.ScriptClassName}",
            tree,
            block.Previous is null ? BlockReferences.Standard(BlockRunner.SharedAssemblies(options)) : [],
            settings,
            block.Previous is null ? null : compiled[block.Previous],
            globalsType: typeof(ScriptContext)
        );
        using MemoryStream assembly = new(),
            symbols = new();
        EmitResult result = compilation.Emit(
            assembly,
            symbols,
            options: new EmitOptions(debugInformationFormat: DebugInformationFormat.PortablePdb)
        );
        errors.AddRange(
            result
                .Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)
                .Select(found => Translate(found, block, tree))
        );
        if (result.Success)
        {
            compiled[block] = compilation;
            IEnumerable<string> files = compilation
                .SyntaxTrees.Where(other => other != tree)
                .Select(other => other.FilePath)
                .Union(references.Files);
            var state = new SharedState(compiled, options.Objects.Keys);
            bool shares = block.InSimulation && state.IsUsedBy(block);
            block.Image = new BlockImage(
                assembly.ToArray(),
                symbols.ToArray(),
                shares,
                [.. state.Reads],
                [.. files.Select(path => new Dependency(path, Fingerprint.Of(File.ReadAllBytes(path))))],
                [.. Unseeded(block, tree)]
            );
        }
    }

    /// <summary>A block may leave out its last semicolon, but one too many after a method's body is an error.</summary>
    private static bool IsFinished(string code)
    {
        var members = SyntaxFactory.ParseCompilationUnit(code, options: AsScript).Members;
        return members.Count > 0 && !members.Last().GetLastToken(includeZeroWidth: true).IsMissing;
    }

    private IEnumerable<UnseededDraw> Unseeded(Block block, SyntaxTree own) =>
        new UnseededDraws(compiled.Values)
            .In(compiled[block])
            .Select(draw =>
                draw.Code.SyntaxTree == own
                    ? new UnseededDraw(draw.Code.SpanStart - BlockText.Before(block).Length, draw.Message)
                    : new UnseededDraw(0, $"In {Path.GetFileName(draw.Code.SyntaxTree.FilePath)}, {draw.Message}")
            );

    private static Diagnostic Translate(Microsoft.CodeAnalysis.Diagnostic found, Block block, SyntaxTree own)
    {
        string message = $"C#: {found.GetMessage(CultureInfo.InvariantCulture).TrimEnd('.')} ({found.Id}).";
        Lang.Diagnostics.Location start = block.Code.Location;
        if (found.Location.SourceTree is not { } tree)
        {
            return new Diagnostic(null, message, start);
        }

        FileLinePositionSpan span = found.Location.GetMappedLineSpan();
        if (tree != own)
        {
            return new Diagnostic(
                null,
                message,
                new SourceText(tree.FilePath, tree.ToString()).At(
                    span.StartLinePosition.Line + 1,
                    span.StartLinePosition.Character + 1
                )
            );
        }

        if (tree.GetLineVisibility(found.Location.SourceSpan.Start) != LineVisibility.Hidden)
        {
            return new Diagnostic(
                null,
                message,
                start.Source.At(span.StartLinePosition.Line + 1, span.StartLinePosition.Character + 1)
            );
        }

        return found.Id == "CS0102"
            ? new Diagnostic(
                null,
                $"C#: {tree.GetText().ToString(found.Location.SourceSpan).TrimStart('@')} is already a variable here, "
                    + "because it names a result. Choose another name.",
                start
            )
            : new Diagnostic(null, message, start with { Offset = start.Offset + block.Code.Text.Length });
    }
}
