namespace Ips.Lang.Specs;

/// <summary>The plot statement and its options.</summary>
internal static class PlotShape
{
    public static StatementShape Shape { get; } =
        new(
            "plot",
            Naming.Never,
            SubjectKind.Models,
            "plot e | to=\"e.svg\"",
            "Draws a result, or several effects and regressions as one forest, or with plot data the imputed values.",
            new("to", "an .svg, .png or .pdf file"),
            new(
                "kind",
                "the first four for a model (overlap), and the others for an effect",
                OptionKind.Word,
                "overlap",
                "balance",
                "distribution",
                "flow",
                "forest",
                "curve",
                "arms"
            ),
            new("terms", "what kind=distribution draws (the model's covariates)", OptionKind.Terms),
            new(
                "cumulative",
                "for kind=distribution, distribution functions in place of histograms (false)",
                OptionKind.Flag
            ),
            new("measure", "for a balance plot (smd)", OptionKind.Word, "smd", "ks"),
            new("absolute", "for a balance plot, differences without their signs (false)", OptionKind.Flag),
            new(
                "counts",
                "the numbers at risk under survival curves, and a forest's events and rows (true)",
                OptionKind.Flag
            ),
            new("top", "the most columns in a balance plot (80), or covariates in kind=distribution (12)"),
            new("title", "text above the plot"),
            new("xtitle", "the title of the horizontal axis"),
            new("ytitle", "the title of the vertical axis"),
            new("xlim", "the ends of the horizontal axis, such as [0, 60]"),
            new("ylim", "the ends of the vertical axis"),
            new("caption", "text under the plot, in place of its own note"),
            new("width", "in inches (7)"),
            new("height", "in inches (to suit the plot)"),
            new("dpi", "for a .png file, the dots to an inch (300)")
        );
}
