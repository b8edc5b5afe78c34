namespace Ips.Runtime.Presentation.Views;

/// <summary>The notes of a table whose blocks or columns are numbered. Each is given once.</summary>
internal static class NumberedNotes
{
    public static string Number(int index) => $"({index + 1})";

    /// <summary>A note that not all of them have follows the numbers of those that do.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<IEnumerable<string>> notes) =>
        from owned in notes.SelectMany((own, index) => own.Distinct().Select(note => (Note: note, Index: index)))
        group owned.Index by owned.Note into same
        let owners = same.Count() == notes.Count ? "" : Numbers([.. same]) + " "
        group same.Key by owners into together
        select together.Key + string.Join(' ', together);

    private static string Numbers(int[] indices) =>
        indices.Length > 2 && indices[^1] - indices[0] == indices.Length - 1
            ? $"{Number(indices[0])} to {Number(indices[^1])}"
            : string.Join(", ", indices.Select(Number));
}
