namespace Ips.Runtime.Output.Plots;

/// <summary>Makes PNG and PDF files. That takes a native library, so it is done in a package of its own.</summary>
internal abstract class PlotPrinter
{
    /// <exception cref="IpsException">The package is not there.</exception>
    public static PlotPrinter Load(string typeName = "Ips.Publishing.Plots.SkiaPrinter, Ips.Publishing") =>
        PublishingPackage.Load<PlotPrinter>(typeName, ".png or .pdf", "write an .svg file");

    public abstract byte[] Png(Drawing drawing, int dotsPerInch);

    public abstract byte[] Pdf(Drawing drawing);
}
