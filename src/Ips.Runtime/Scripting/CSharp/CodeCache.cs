using System.Security.Cryptography;
using System.Text;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Checkpoints;

namespace Ips.Runtime.Scripting.CSharp;

/// <summary>
/// Keeps a script's compiled blocks in a file named by a hash of their source, so that a second run never loads Roslyn.
/// </summary>
internal static class CodeCache
{
    private const int MostFiles = 500;
    private const string Ending = ".ipscode";

    /// <summary>Gives every block its image, or adds errors.</summary>
    public static void Compile(IReadOnlyList<Block> blocks, ScriptOptions options, List<Diagnostic> errors)
    {
        string? path = options.CacheFolder is null
            ? null
            : Path.GetFullPath(Path.Combine(options.CacheFolder, Key(blocks, options) + Ending));
        if (path is not null && Quietly(() => Load(path, blocks)))
        {
            return;
        }

        if (CompileAnew(blocks, options, errors) && path is not null)
        {
            Quietly(() => Save(path, blocks));
        }
    }

    private static bool CompileAnew(IReadOnlyList<Block> blocks, ScriptOptions options, List<Diagnostic> errors)
    {
        var compiler = new BlockCompiler(options);
        List<Diagnostic> found = [];
        foreach (Block block in blocks.TakeWhile(_ => found.Count == 0))
        {
            try
            {
                compiler.Compile(block, found);
            }
            catch (IpsException error)
            {
                found.Add(Diagnostic.Error(error, block.Code.Location));
            }
        }

        errors.AddRange(
            found.Select(error => new Diagnostic(null, error.Message, error.Location) { Id = ErrorCodes.CSharp })
        );
        return found.Count == 0;
    }

    private static string Key(IReadOnlyList<Block> blocks, ScriptOptions options) =>
        Fingerprint.Of([
            Environment.Version.ToString(),
            options.Folder!,
            .. BlockRunner
                .SharedAssemblies(options)
                .Select(assembly => assembly.ManifestModule.ModuleVersionId.ToString()),
            .. blocks.Select(block =>
                $"{block.Depth} {block.InSimulation} {blocks.TakeWhile(other => other != block.Previous).Count()} "
                + $"{BlockText.Of(block, addSemicolon: false)}"
            ),
        ]);

    /// <summary>A cache that is absent, damaged or read-only costs time, and nothing else.</summary>
    private static bool Quietly(Func<bool> attempt)
    {
        try
        {
            return attempt();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or IpsException)
        {
            return false;
        }
    }

    private static bool Load(string path, IReadOnlyList<Block> blocks)
    {
        byte[] bytes = File.Exists(path) ? File.ReadAllBytes(path) : [];
        if (
            bytes.Length < SHA256.HashSizeInBytes
            || !bytes.AsSpan().StartsWith(Checksum(path, bytes.AsSpan(SHA256.HashSizeInBytes)))
        )
        {
            return false;
        }

        using var reader = new BinaryReader(new MemoryStream(bytes[SHA256.HashSizeInBytes..]));
        foreach (Block block in blocks)
        {
            block.Image = new BlockImage(
                reader.ReadBytes(reader.ReadInt32()),
                reader.ReadBytes(reader.ReadInt32()),
                reader.ReadBoolean(),
                reader.ReadString().Split(' ', StringSplitOptions.RemoveEmptyEntries),
                [
                    .. Enumerable
                        .Range(0, reader.ReadInt32())
                        .Select(_ => new Dependency(reader.ReadString(), reader.ReadString())),
                ],
                [
                    .. Enumerable
                        .Range(0, reader.ReadInt32())
                        .Select(_ => new UnseededDraw(reader.ReadInt32(), reader.ReadString())),
                ]
            );
        }

        return blocks
            .SelectMany(block => block.Image.Dependencies)
            .All(file => Fingerprint.Of(File.ReadAllBytes(file.Path)) == file.Hash);
    }

    private static bool Save(string path, IReadOnlyList<Block> blocks)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        foreach (BlockImage image in blocks.Select(block => block.Image))
        {
            foreach (byte[] part in (byte[][])[image.Assembly, image.Symbols])
            {
                writer.Write(part.Length);
                writer.Write(part);
            }

            writer.Write(image.SharesState);
            writer.Write(string.Join(' ', image.Reads));
            writer.Write(image.Dependencies.Count);
            image.Dependencies.SelectMany(file => (string[])[file.Path, file.Hash]).ToList().ForEach(writer.Write);
            writer.Write(image.Unseeded.Count);
            foreach (UnseededDraw draw in image.Unseeded)
            {
                writer.Write(draw.Offset);
                writer.Write(draw.Message);
            }
        }

        AtomicFile.Write(path, stream => stream.Write([.. Checksum(path, content.ToArray()), .. content.ToArray()]));
        new FileInfo(path)
            .Directory!.GetFiles("*" + Ending)
            .OrderByDescending(file => file.LastWriteTimeUtc)
            .Skip(MostFiles)
            .ToList()
            .ForEach(file => file.Delete());
        return true;
    }

    /// <summary>It covers the file's name too, so that one script's code is never taken for another's.</summary>
    private static byte[] Checksum(string path, ReadOnlySpan<byte> content) =>
        SHA256.HashData([.. Encoding.UTF8.GetBytes(Path.GetFileName(path)), .. content]);
}
