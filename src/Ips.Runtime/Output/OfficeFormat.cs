namespace Ips.Runtime.Output;

/// <summary>
/// Word and Excel files. Their writers are in the package Ips.Publishing, which is loaded only for them.
/// </summary>
internal abstract class OfficeFormat
{
    private static readonly Dictionary<string, string> Writers = new()
    {
        [".docx"] = "Ips.Publishing.Tables.WordFormat, Ips.Publishing",
        [".xlsx"] = "Ips.Publishing.Tables.ExcelFormat, Ips.Publishing",
    };

    public static IEnumerable<string> Endings => Writers.Keys;

    /// <summary>Null for an ending of another kind.</summary>
    /// <exception cref="IpsException">The program lacks the package.</exception>
    public static OfficeFormat? For(string ending) =>
        Writers.TryGetValue(ending, out string? name)
            ? PublishingPackage.Load<OfficeFormat>(name, ending, "save as .md or .tex")
            : null;

    /// <summary>The bytes of a file that holds the tables.</summary>
    public abstract byte[] Write(IReadOnlyList<Grid> grids);
}
