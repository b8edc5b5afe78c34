using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>
/// Loads and runs the blocks of one run. Each run loads its own copy, so runs share no static field, and their code is
/// unloaded after them.
/// </summary>
internal sealed class BlockRunner(ScriptOptions options) : IDisposable
{
    private readonly Loader loader = new([.. SharedAssemblies(options)]);
    private readonly Dictionary<Block, (Assembly Assembly, Func<object?[], Task<object>> Start)> loaded = [];
    private readonly ScriptContext context = new();

    /// <summary>The assemblies, beyond the framework, whose types pass between the host and its blocks.</summary>
    public static IEnumerable<Assembly> SharedAssemblies(ScriptOptions options) =>
        options
            .Objects.Values.SelectMany(BlockText.Parts)
            .Concat([typeof(Script), typeof(ModelSpec), typeof(MathNet.Numerics.Constants)])
            .Select(type => type.Assembly)
            .Distinct();

    public void Run(Block block, Session session)
    {
        Func<object?[], Task<object>> start = Load(block);
        object?[] submissions = new object?[block.Depth + 1];
        session.Submissions.AsSpan(0, Math.Min(session.Submissions.Length, block.Depth)).CopyTo(submissions);
        submissions[0] = context;

        // The culture and the session are set inside a copy of the execution context, so that neither reaches the host.
        ExecutionContext.Run(CaptureContext(), _ => Start(block, session, () => start(submissions)), null);
        session.Submissions = submissions;
    }

    public void Dispose() => loader.Unload();

    /// <summary>
    /// A block's session must follow it across an await, even where the host has suppressed the context's flow.
    /// </summary>
    private static ExecutionContext CaptureContext()
    {
        if (ExecutionContext.Capture() is { } flowing)
        {
            return flowing;
        }

        ExecutionContext.RestoreFlow();
        ExecutionContext restored = ExecutionContext.Capture()!;
        ExecutionContext.SuppressFlow();
        return restored;
    }

    private void Start(Block block, Session session, Func<Task<object>> start)
    {
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        SynchronizationContext.SetSynchronizationContext(null);
        context.Enter(session);
        try
        {
            start().GetAwaiter().GetResult();
        }
        catch (Exception thrown)
        {
            session.Workspace.Compute.Cancellation.ThrowIfCancellationRequested();
            Exception error = thrown is AggregateException or TypeInitializationException
                ? thrown.InnerException ?? thrown
                : thrown;
            throw new IpsException(
                error is IpsException ? error.Message : $"C# threw {error.GetType().Name}: {error.Message}",
                Place([error, thrown], block)
            )
            {
                IsPermanent = error is IpsException { IsPermanent: true },
            };
        }
    }

    /// <summary>The innermost frame that is in a block.</summary>
    private Location Place(Exception[] errors, Block running)
    {
        lock (loaded)
        {
            return errors
                .SelectMany(error => new StackTrace(error, fNeedFileInfo: true).GetFrames())
                .Where(frame =>
                    frame.GetFileLineNumber() > 0 && Path.GetFileName(frame.GetFileName()) == BlockText.FileName
                )
                .SelectMany(frame =>
                    loaded
                        .Where(pair => pair.Value.Assembly == frame.GetMethod()?.Module.Assembly)
                        .Select(pair =>
                            pair.Key.Code.Location.Source.At(frame.GetFileLineNumber(), frame.GetFileColumnNumber())
                        )
                )
                .FirstOrDefault()
                ?? running.Code.Location;
        }
    }

    private Func<object?[], Task<object>> Load(Block block)
    {
        lock (loaded)
        {
            if (!loaded.TryGetValue(block, out (Assembly Assembly, Func<object?[], Task<object>> Start) found))
            {
                block.Image.Dependencies.Select(file => file.Path).ToList().ForEach(loader.Files.Add);
                using MemoryStream code = new(block.Image.Assembly),
                    symbols = new(block.Image.Symbols);
                Assembly assembly = loader.LoadFromStream(code, symbols);
                Type submission = assembly.GetType(assembly.GetName().Name!["Ips.".Length..], throwOnError: true)!;
                loaded[block] = found = (
                    assembly,
                    submission
                        .GetMethod("<Factory>", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)!
                        .CreateDelegate<Func<object?[], Task<object>>>()
                );
            }

            return found.Start;
        }
    }

    /// <summary>It must hold nothing that it has loaded, or it would never be unloaded.</summary>
    private sealed class Loader(Assembly[] shared) : AssemblyLoadContext("ips script", isCollectible: true)
    {
        /// <summary>Assemblies are sought beside these.</summary>
        public ConcurrentBag<string> Files { get; } = [];

        protected override Assembly? Load(AssemblyName name)
        {
            string file = name.Name + ".dll";
            return Array.Find(shared, assembly => assembly.GetName().Name == name.Name)
                ?? (
                    Files.Select(path => Path.Combine(Path.GetDirectoryName(path)!, file)).FirstOrDefault(File.Exists)
                        is { } beside
                    && !IsFramework(file)
                        ? LoadFromAssemblyPath(beside)
                        : null
                );
        }

        /// <summary>
        /// A self-contained program keeps its own libraries in the framework's folder, and a script may bring other
        /// versions of those.
        /// </summary>
        private static bool IsFramework(string file) =>
            file.Split('.')[0] is "System" or "Microsoft" or "netstandard" or "mscorlib" or "WindowsBase"
            && File.Exists(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, file));
    }
}
