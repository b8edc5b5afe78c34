using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>The files that a script's statements may read and write.</summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class FilePolicy
{
    private const int MostLinks = 40;

    private readonly string? root;

    private FilePolicy(string? root) => this.root = root;

    /// <summary>Any file that the process can reach.</summary>
    public static FilePolicy Unrestricted { get; } = new(null);

    /// <summary>No file at all. Tables come from the host.</summary>
    public static FilePolicy None { get; } = new(null);

    /// <summary>Whether two paths may be one file, so that no input is overwritten.</summary>
    internal static StringComparer PathComparer =>
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    /// <summary>Whether a path is surely under the root. Some macOS volumes tell /Data from /data.</summary>
    private static StringComparison RootComparison =>
        OperatingSystem.IsWindows() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    /// <summary>Only files in or under a folder. Neither <c>..</c> nor a symbolic link leads out of it.</summary>
    public static FilePolicy Within(string folder) => new(RealPath(folder));

    /// <summary>
    /// The path with every link and <c>..</c> resolved, as the system would resolve them. It need not exist.
    /// </summary>
    internal static string RealPath(string path)
    {
        string current = "";
        var pending = new Stack<string>();
        void Follow(string next)
        {
            string start = Path.GetPathRoot(next) ?? "";
            current = start.Length > 0 ? Path.GetFullPath(start) : current;
            next[start.Length..]
                .Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries)
                .Reverse()
                .ToList()
                .ForEach(pending.Push);
        }

        Follow(Path.Combine(Environment.CurrentDirectory, path));
        for (int links = 0; pending.TryPop(out string? part); )
        {
            string next = Path.GetFullPath(Path.Combine(current, part));
            if (new FileInfo(next).LinkTarget is { } target)
            {
                Follow(
                    ++links <= MostLinks
                        ? target
                        : throw new IpsException(
                            $"The links in {Wording.Quote(path)} go round in a circle. Name the file itself."
                        )
                );
            }
            else
            {
                current = next;
            }
        }

        return current;
    }

    /// <summary>The real path, if it is allowed.</summary>
    internal string Admit(string folder, string path)
    {
        if (this == None)
        {
            throw new IpsException(
                $"File access is turned off here, so {Wording.Quote(path)} cannot be used. "
                    + "Use a table that the host program gives."
            )
            {
                IsPermanent = true,
            };
        }

        if (path.Length is 0 or > 4000 || path.Contains('\0', StringComparison.Ordinal))
        {
            throw new IpsException($"{Wording.Quote(path)} cannot be a file's path. Give a name such as \"study.csv\".")
            {
                IsPermanent = true,
            };
        }

        string given = Path.Combine(folder, path),
            real = RealPath(given);
        if (root is null)
        {
            // A pipe such as /dev/fd/63 is a link to something that has no path.
            return Path.Exists(real) || !real.StartsWith("/proc/", StringComparison.Ordinal) ? real : given;
        }

        return real.StartsWith(
            Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar,
            RootComparison
        )
            ? real
            : throw new IpsException(
                $"{Wording.Quote(path)} is outside the folder that this script may use. Name a file inside it."
            )
            {
                IsPermanent = true,
            };
    }
}
