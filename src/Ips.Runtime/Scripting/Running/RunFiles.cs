using System.Collections.Concurrent;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Binding;

namespace Ips.Runtime.Scripting.Running;

/// <summary>The files of one run. It keeps to the host's policy, and never lets an output replace an input.</summary>
internal sealed class RunFiles(ScriptSetting setting, RunOptions options)
{
    private const string StandardInput = "-";

    private readonly Lock gate = new();
    private readonly HashSet<string> read = new(setting.Path is null ? [] : [setting.Path], FilePolicy.PathComparer);
    private readonly HashSet<string> readLater = new(FilePolicy.PathComparer);
    private readonly HashSet<string> written = new(FilePolicy.PathComparer);
    private readonly ConcurrentDictionary<Bound, Lazy<Table>> repeated = [];
    private byte[]? piped;

    /// <summary>
    /// The params whose text comes from the command line. As a path, such a text is relative to the working directory.
    /// </summary>
    public Dictionary<string, string> Typed { get; } = [];

    /// <summary>In a check, whether a C# block has been passed over, which might have written any file.</summary>
    public bool SkippedCode { get; set; }

    /// <summary>Is given the bytes of standard input, when a statement reads them.</summary>
    public Action<byte[]>? OnRead { get; set; }

    /// <summary>Whether the text that an expression gave is one that it took from the command line.</summary>
    public bool IsTyped(Expression node, string text) =>
        node.Names().Any(name => Typed.GetValueOrDefault(name.Text) == text);

    public void Protect(string path)
    {
        lock (gate)
        {
            read.Add(FilePolicy.RealPath(path));
        }
    }

    /// <summary>Learns the inputs that are known before the run starts.</summary>
    public void Expect(IEnumerable<string> code, IEnumerable<Statement> dataStatements, Scope constants)
    {
        read.UnionWith(code.Select(FilePolicy.RealPath));
        foreach (Statement statement in dataStatements)
        {
            try
            {
                readLater.Add(Resolve(statement.Subject!, constants).Real);
            }
            catch (IpsException)
            {
                // It is not a file, or its own statement will report the error.
            }
        }
    }

    /// <summary>
    /// The table of a <c>data</c> statement, or null in a check if the script writes the file first. A simulation reads
    /// it only once.
    /// </summary>
    public Table? Read(Bound bound, ReadOptions how, Session session)
    {
        Expression subject = bound.Statement.Subject!;
        bool isPiped = session.Constants.Text(subject, "data") == StandardInput;
        string path = isPiped ? "standard input" : Resolve(subject, session.Constants).Real;
        Compute compute = session.Workspace.Compute;
        Table Load()
        {
            string name = Path.GetFileName(path);
            compute.Report($"reading {name}");
            lock (gate)
            {
                read.Add(path);
            }

            if (isPiped)
            {
                byte[] bytes = ReadPiped();
                OnRead?.Invoke(bytes);
                return TableFile.Read(new MemoryStream(bytes), name, how, compute);
            }

            using FileStream file = TableFile.Open(path);
            Action<byte[]>? onDigest = session.Run.Checkpoint is { } checkpoint
                ? digest => checkpoint.Depend(Convert.ToHexStringLower(digest))
                : null;
            return TableFile.Read(file, name, how, compute, onDigest);
        }

        return !isPiped && IsYetToBeWritten(path, session) ? null
            : session.IsRepetition ? repeated.GetOrAdd(bound, _ => new Lazy<Table>(Load)).Value
            : Load();
    }

    /// <summary>A file that a statement reads for itself, or null in a check if the script writes it first.</summary>
    public Stream? Open(Expression source, Session session)
    {
        string path = Resolve(source, session.Constants).Real;
        if (IsYetToBeWritten(path, session))
        {
            return null;
        }

        Protect(path);
        return TableFile.Open(path);
    }

    /// <summary>
    /// Writes the file that a statement names. <paramref name="content"/> is given its ending, and is not called in a
    /// check.
    /// </summary>
    public void Write(Expression target, string[] endings, Session session, Action<string, TextWriter> content) =>
        WriteBytes(target, endings, session, (ending, stream) =>
            AtomicFile.AsText(stream, writer => content(ending, writer))
        );

    /// <summary>
    /// The same for any format. <paramref name="content"/> must leave the stream open, and cannot read from it.
    /// </summary>
    public void WriteBytes(Expression target, string[] endings, Session session, Action<string, Stream> content)
    {
        (string given, string path) = Resolve(target, session.Constants);
        string ending = Path.GetExtension(given).ToLowerInvariant();
        if (read.Contains(path) && !written.Contains(path))
        {
            throw Evaluator.Mistake(
                $"{Wording.Quote(given)} is an input of this script, and will not be overwritten. Choose another name.",
                target
            );
        }

        if (!endings.Contains(ending))
        {
            throw Evaluator.Mistake(
                $"This is written to a file that ends in {Wording.List(endings, "or")}, and {Wording.Quote(given)} "
                    + "does not.",
                target
            );
        }

        // A file that the script reads further on may be its own output from an earlier run, which has the same header.
        // A workbook's first line is no header, so it proves nothing.
        void Guard(string fresh)
        {
            if (
                readLater.Contains(path)
                && !written.Contains(path)
                && File.Exists(path)
                && (
                    ending == ".xlsx" || File.ReadLines(path).FirstOrDefault() != File.ReadLines(fresh).FirstOrDefault()
                )
            )
            {
                throw Evaluator.Mistake(
                    $"{Wording.Quote(given)} is an input further on in this script, and will not be overwritten. "
                        + "Choose another name, or delete it if it is an old output.",
                    target
                );
            }
        }

        if (!session.IsDry && options.Checkpoint?.Assignment is null)
        {
            AtomicFile.Write(path, stream => content(ending, stream), Guard);
            session.Transcript.Mention($"Wrote {Shown(path)}.");
        }

        written.Add(path);
    }

    private static string Shown(string path) =>
        Path.GetRelativePath(FilePolicy.RealPath("."), path) is var relative
        && !relative.StartsWith("..", StringComparison.Ordinal)
            ? relative
            : path;

    private bool IsYetToBeWritten(string path, Session session) =>
        session.Run.IsCheck && (written.Contains(path) || (SkippedCode && !File.Exists(path)));

    private (string Given, string Real) Resolve(Expression node, Scope constants)
    {
        string given = constants.Text(node, "A path");
        return (
            given,
            setting.Options.Files.Admit(
                IsTyped(node, given) ? Environment.CurrentDirectory : setting.Options.Folder!,
                given
            )
        );
    }

    private byte[] ReadPiped()
    {
        lock (gate)
        {
            using Stream? stream = piped is null
                ? options.StandardInput?.Invoke()
                    ?? throw new IpsException("Standard input cannot be read here. Name a file.") { IsPermanent = true }
                : null;
            return piped ??= TableFile.Load(stream!, options.Cancellation);
        }
    }
}
