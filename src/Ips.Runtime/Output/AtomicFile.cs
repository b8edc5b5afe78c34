using System.Text;

namespace Ips.Runtime.Output;

/// <summary>Writes a file whole and then renames it, so that a failure or an interruption leaves the old one.</summary>
internal static class AtomicFile
{
    public const string TemporaryEnding = ".tmp";

    private const int MostRenames = 8;

    public static void WriteText(string path, string text) => WriteText(path, writer => writer.Write(text));

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream => AsText(stream, write));

    /// <summary>Writes UTF-8 with no byte order mark, and leaves the stream open.</summary>
    public static void AsText(Stream stream, Action<TextWriter> write)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        writer.NewLine = "\n";
        write(writer);
    }

    /// <summary>
    /// <paramref name="beforeRename"/> may look at the finished temporary file, and throw to leave the old one.
    /// </summary>
    public static void Write(string path, Action<Stream> write, Action<string>? beforeRename = null)
    {
        string folder = Path.GetDirectoryName(path)!,
            temporary = Path.Combine(folder, $".ips-{Guid.NewGuid():N}{TemporaryEnding}");
        try
        {
            Directory.CreateDirectory(folder);
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                KeepPermissions(path, temporary);
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            beforeRename?.Invoke(temporary);
            Rename(temporary, path);
        }
        catch (Exception error) when (WriteFailure(error) is { } failure)
        {
            string cause = Directory.Exists(path)
                ? "It is a folder."
                : failure.Replace(temporary, path, StringComparison.Ordinal);
            string onWindows = OperatingSystem.IsWindows() ? " If a program such as Excel has it open, close it." : "";
            throw new IpsException(
                $"Cannot write {path}. {cause} Any earlier file is unchanged. "
                    + $"Check the path, its permissions and the free space.{onWindows}"
            );
        }
        finally
        {
            Discard(temporary);
        }
    }

    /// <summary>Why the system refused a write, or null for any other error.</summary>
    public static string? WriteFailure(Exception error) =>
        error switch
        {
            IOException or UnauthorizedAccessException => error.Message.TrimEnd('.') + ".",

            // This is how .NET reports EFBIG.
            ArgumentOutOfRangeException when error.Message.Contains("file length", StringComparison.Ordinal) =>
                "It would be larger than the file system, or ulimit -f, allows a file to be.",
            _ => null,
        };

    /// <summary>
    /// Windows renames no file that is open, and a virus scanner or an indexer opens each new one for a moment.
    /// </summary>
    private static void Rename(string temporary, string path)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(temporary, path, overwrite: true);
                return;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                if (!OperatingSystem.IsWindows() || attempt == MostRenames)
                {
                    throw;
                }

                Thread.Sleep(TimeSpan.FromMilliseconds(50 * attempt));
            }
        }
    }

    private static void Discard(string temporary)
    {
        try
        {
            File.Delete(temporary);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // This must not hide the reason that the write failed.
        }
    }

    /// <summary>Data that was private must stay so when it is replaced.</summary>
    private static void KeepPermissions(string path, string temporary)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(path))
        {
            File.SetUnixFileMode(temporary, File.GetUnixFileMode(path));
        }
    }
}
