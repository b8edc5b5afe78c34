using Ips.Lang.Diagnostics;

namespace Ips;

/// <summary>
/// Narrows a result's entries by a label or a point, or says why it cannot. Null stands for "there is only one".
/// </summary>
internal static class Lookup
{
    public static T[] By<T>(IReadOnlyList<T> entries, Func<T, string?> label, string? wanted, string kind)
    {
        string[] known = [.. entries.Select(label).OfType<string>().Distinct()];
        if (wanted is null && known.Length > 1)
        {
            throw new IpsException($"There are several {kind}s: {Wording.List(known)}. Name one.");
        }

        if (wanted is not null && !known.Contains(wanted))
        {
            throw new IpsException(
                $"There is no {kind} {Wording.Quote(wanted)}. {Suggestions.For(wanted, known, $"{kind}s")}"
            );
        }

        return [.. entries.Where(entry => wanted is null || label(entry) == wanted)];
    }

    public static T At<T>(T[] entries, Func<T, double?> point, double? wanted)
        where T : class
    {
        double Distance(T entry) => Math.Abs(point(entry) - wanted ?? double.PositiveInfinity);

        T? found =
            wanted is { } at ? entries.Where(entry => Distance(entry) <= 1e-12 * Math.Abs(at) + 1e-15).MinBy(Distance)
            : entries.Length == 1 ? entries[0]
            : entries.FirstOrDefault(entry => point(entry) is null);
        if (found is not null)
        {
            return found;
        }

        string points = Wording.List(entries.Select(point).OfType<double>().Select(place => Wording.Number(place)));
        throw new IpsException(
            wanted is null
                ? $"There are several points: {points}. Name one."
                : $"There is no point {Wording.Number(wanted.Value)}. The points are {points}."
        );
    }
}
