using System.Text.Json;
using System.Text.Json.Nodes;
using Ips.Runtime.Output;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>A small JSON file that says whose work a folder holds.</summary>
internal static class Manifest
{
    /// <summary>Writes it into a folder that is new or empty, and returns what the folder has.</summary>
    public static JsonObject Open(string path, Fields fresh)
    {
        var folder = new DirectoryInfo(Path.GetDirectoryName(path)!);
        try
        {
            if (!File.Exists(path))
            {
                if (folder.Exists && !folder.EnumerateFileSystemInfos().All(IsLitter))
                {
                    throw Refusal(folder.FullName, $"is not empty, and has no {Path.GetFileName(path)}");
                }

                AtomicFile.WriteText(path, JsonFormat.Write(fresh));
            }

            return JsonNode.Parse(File.ReadAllText(path)) as JsonObject ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            throw Refusal(folder.FullName, $"has a {Path.GetFileName(path)} that cannot be read");
        }
    }

    public static IpsException Refusal(string folder, string reason) =>
        new(
            $"The checkpoint folder {folder} {reason}, so it is left as it is. "
                + "Give --checkpoint a new folder, or delete this one to start again."
        )
        {
            IsPermanent = true,
        };

    /// <summary>What a file manager or an interrupted write leaves in an empty folder.</summary>
    private static bool IsLitter(FileSystemInfo entry) =>
        entry.Name is ".DS_Store" or "desktop.ini"
        || (entry.Name.StartsWith(".ips-", StringComparison.Ordinal) && entry.Extension == AtomicFile.TemporaryEnding);
}
