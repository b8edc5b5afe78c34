namespace Ips.Lang.Specs;

/// <summary>The plot statement and its options.</summary>
internal static class PlotShape
{
    public static StatementShape Shape { get; } =
        new(
            "plot",
            Naming.Never,
            SubjectKind.Result,
            "plot e | to=\"e.svg\"",
            "Draws an effect, or a model's overlap or balance.",
            new("to", "an .svg file"),
            new("kind", "for a model (overlap)", OptionKind.Word, "overlap", "balance"),
            new("title", "text above the plot")
        );
}
