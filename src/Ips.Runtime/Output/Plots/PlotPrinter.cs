namespace Ips.Runtime.Output.Plots;

/// <summary>Makes PNG and PDF files. That takes a native library, so it is done in a package of its own.</summary>
internal abstract class PlotPrinter
{
    /// <exception cref="IpsException">The package is not there.</exception>
    public static PlotPrinter Load() => Load("Ips.Publishing.Plots.SkiaPrinter, Ips.Publishing");

    public static PlotPrinter Load(string typeName)
    {
        if (Type.GetType(typeName, throwOnError: false) is not { } type)
        {
            throw new IpsException(
                "PNG and PDF plots need the package Ips.Publishing. Add it to this program, or write an .svg file."
            )
            {
                IsPermanent = true,
            };
        }

        return (PlotPrinter)Activator.CreateInstance(type)!;
    }

    public abstract byte[] Png(Drawing drawing, int dotsPerInch);

    public abstract byte[] Pdf(Drawing drawing);
}
