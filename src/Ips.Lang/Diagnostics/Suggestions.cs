using Ips.Lang.Syntax;

namespace Ips.Lang.Diagnostics;

/// <summary>Answers an unknown name with the nearest real ones.</summary>
internal static class Suggestions
{
    private const int LongestCompared = 80;

    /// <summary>
    /// Advice for a habit from R or Stata, "Did you mean ...?" when something is near, and otherwise the list of
    /// <paramref name="kinds"/>.
    /// </summary>
    public static string For(string name, IEnumerable<string> known, string kinds) =>
        RAndStataHints.ForName(name, kinds) ?? Nearest(name, known, kinds);

    /// <summary>
    /// The error for a name that is not among the <paramref name="known"/>, with the near ones as its replacements.
    /// </summary>
    public static IpsException Unknown(
        string problem,
        Name name,
        IEnumerable<string> known,
        string kinds,
        string code = ErrorCodes.UnknownName
    )
    {
        string[] all = [.. known];
        string? hint = RAndStataHints.ForName(name.Text, kinds);
        return new IpsException($"{problem} {hint ?? Nearest(name.Text, all, kinds)}", name.Location)
        {
            IsPermanent = true,
            Code = code,
            Replacements = hint is null ? [.. Near(name.Text, all).Select(Deparser.QuoteName)] : [],
        };
    }

    /// <summary>The known names that are nearest, at most three. Empty when none is near enough to be a slip.</summary>
    public static string[] Near(string name, IEnumerable<string> known)
    {
        int allowed = Math.Clamp(name.Length / 3, 1, 3);
        var near = known
            .Select(candidate => (Name: candidate, Distance: Distance(name, candidate)))
            .Where(pair => pair.Distance <= allowed && pair.Distance < name.Length)
            .ToList();
        int best = near.Select(pair => pair.Distance).DefaultIfEmpty().Min();
        return [.. near.Where(pair => pair.Distance == best).Take(3).Select(pair => pair.Name)];
    }

    public static string DidYouMean(IEnumerable<string> near) =>
        $"Did you mean {Wording.List(near.Select(Wording.Quote), "or")}?";

    private static string Nearest(string name, IEnumerable<string> known, string kinds)
    {
        List<string> all = [.. known];
        if (Near(name, all) is [_, ..] near)
        {
            return DidYouMean(near);
        }

        return all.Count == 0
            ? $"There are no {kinds} here."
            : $"The {kinds} are {Wording.List(all.Select(n => Wording.Shorten(n)), most: 20)}.";
    }

    /// <summary>Edit distance that ignores case and counts a swap of neighbours as one edit.</summary>
    private static int Distance(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 3 || a.Length > LongestCompared)
        {
            return int.MaxValue;
        }

        (a, b) = (a.ToUpperInvariant(), b.ToUpperInvariant());
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                int addOrRemove = Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1;
                int replace = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                cost[i, j] = Math.Min(addOrRemove, replace);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
