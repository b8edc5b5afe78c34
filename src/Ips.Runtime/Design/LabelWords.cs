namespace Ips.Runtime.Design;

/// <summary>The labels that say which of two values means yes.</summary>
/// <param name="Yes">They mean yes.</param>
/// <param name="Likely">They mean yes too, unless the other value has one of the first kind.</param>
/// <param name="No">They mean no.</param>
internal sealed record LabelWords(string[] Yes, string[] Likely, string[] No)
{
    public static LabelWords OfTreatment { get; } =
        new(
            ["yes", "true", "treated", "treatment"],
            // "Drug" is treated beside a placebo, which the placebo's own label settles, but says nothing beside
            // "Surgery".
            ["exposed", "case", "active"],
            ["no", "false", "untreated", "not treated", "control", "placebo", "unexposed"]
        );

    /// <summary>An event may be the start of a treatment.</summary>
    public static LabelWords OfEvent { get; } =
        new(
            ["yes", "true", "dead", "died", "death", "event", "failure"],
            ["treated", "treatment"],
            [.. OfTreatment.No, "alive", "living", "censored"]
        );

    public static LabelWords OfOutcome { get; } = new(["yes", "true"], [], ["no", "false"]);

    /// <summary>Each label's meaning: above 0 for yes, below 0 for no, and otherwise 0.</summary>
    public int[] Meanings(string[] labels)
    {
        // Beside any other label, a 1 may be just a code that has no label. pandas writes 1.0 in a column of floats.
        bool areFlags = labels.All(label => label is "1" or "0" or "1.0" or "0.0");
        return Array.ConvertAll(labels, label => areFlags ? (label[0] == '1' ? 1 : -1) : Meaning(label));
    }

    /// <summary>Surveys put the code first and more after a comma: "1. Yes, often".</summary>
    private int Meaning(string label)
    {
        string words = string.Concat(label.SkipWhile(c => !char.IsLetter(c))).Split(',')[0].TrimEnd(' ', '.');
        bool Among(string[] known) => known.Contains(words, StringComparer.OrdinalIgnoreCase);

        return Among(Yes) ? 2
            : Among(Likely) ? 1
            : Among(No) ? -1
            : 0;
    }
}
