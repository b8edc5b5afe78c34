namespace Ips.Lang.Diagnostics;

/// <summary>Answers an unknown name with the nearest real ones.</summary>
internal static class Suggestions
{
    private const int LongestCompared = 80;

    /// <summary>Advice for a habit from R or Stata, "Did you mean ...?" when something is near, and otherwise the list of <paramref name="kinds"/>.</summary>
    public static string For(string name, IEnumerable<string> known, string kinds) =>
        Habits.For(name, kinds) ?? Nearest(name, known, kinds);

    private static string Nearest(string name, IEnumerable<string> known, string kinds)
    {
        List<string> all = [.. known];
        int allowed = Math.Clamp(name.Length / 3, 1, 3);
        var near = all.Select(candidate => (Name: candidate, Distance: Distance(name, candidate)))
            .Where(pair => pair.Distance <= allowed && pair.Distance < name.Length)
            .ToList();
        if (near.Count == 0)
        {
            return all.Count == 0
                ? $"There are no {kinds} here."
                : $"The {kinds} are {Wording.List(all.Select(n => Wording.Shorten(n)), most: 20)}.";
        }

        int best = near.Min(pair => pair.Distance);
        return $"Did you mean {Wording.List(near.Where(pair => pair.Distance == best).Take(3).Select(pair => Wording.Quote(pair.Name)), "or")}?";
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
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
