namespace Ips.Runtime.Output;

/// <summary>Makes a Word file of a paper. Its writer is in the package Ips.Publishing.</summary>
internal abstract class PaperFormat
{
    /// <exception cref="IpsException">The program lacks the package.</exception>
    public static PaperFormat Load(string typeName = "Ips.Publishing.Papers.WordPaper, Ips.Publishing") =>
        PublishingPackage.Load<PaperFormat>(typeName, ".docx", "write the report as .html");

    public abstract byte[] Write(Paper paper);
}
