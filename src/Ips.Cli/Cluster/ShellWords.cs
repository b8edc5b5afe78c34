using System.Text;

namespace Ips.Cli.Cluster;

/// <summary>Words as a POSIX shell quotes them. Nothing is ever expanded.</summary>
internal static class ShellWords
{
    public static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    public static List<string> Split(string text)
    {
        List<string> words = [];
        StringBuilder? word = null;
        char? open = null;
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (open is null && char.IsWhiteSpace(c))
            {
                words.AddRange(word is null ? [] : [word.ToString()]);
                word = null;
                continue;
            }

            word ??= new StringBuilder();
            if (c == open || (open is null && c is '"' or '\''))
            {
                open = open is null ? c : null;
            }
            else
            {
                word.Append(
                    c == '\\' && i + 1 < text.Length && (open is null || (open == '"' && text[i + 1] is '"' or '\\'))
                        ? text[++i]
                        : c
                );
            }
        }

        words.AddRange(word is null ? [] : [word.ToString()]);
        return open is null
            ? words
            : throw new UsageException($"The options of --slurm open a {open} and do not close it.");
    }
}
