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
            "Draws an effect, a regression, sensitivity bounds, a model's overlap, balance or covariates, or with plot data the imputed values.",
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
            new("cumulative", "for kind=distribution, distribution functions in place of histograms (false)"),
            new("measure", "for a balance plot (smd)", OptionKind.Word, "smd", "ks"),
            new("top", "the most columns in a balance plot (80), or covariates in kind=distribution (12)"),
            new("title", "text above the plot"),
            new("xtitle", "the title of the horizontal axis"),
            new("ytitle", "the title of the vertical axis"),
            new("width", "in inches (7)"),
            new("height", "in inches (to suit the plot)"),
            new("dpi", "for a .png file, the dots to an inch (300)")
        );
}
