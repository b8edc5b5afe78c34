namespace Ips.Runtime.Output;

/// <summary>Word and Excel files. Their writers are in the package Ips.Publishing, which is loaded only for them.</summary>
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
        Writers.TryGetValue(ending, out string? name) ? Load<OfficeFormat>(name, ending, "save as .md or .tex") : null;

    /// <summary>A writer from the package. <paramref name="otherwise"/> is what can be done without it.</summary>
    /// <exception cref="IpsException">The program lacks the package.</exception>
    public static T Load<T>(string typeName, string ending, string otherwise)
    {
        if (Type.GetType(typeName) is not { } type)
        {
            throw new IpsException(
                $"A {ending} file needs the package Ips.Publishing, which this program lacks. "
                    + $"Add it with dotnet add package Ips.Publishing, or {otherwise}."
            )
            {
                IsPermanent = true,
            };
        }

        return (T)Activator.CreateInstance(type)!;
    }

    /// <summary>The bytes of a file that holds the tables.</summary>
    public abstract byte[] Write(IReadOnlyList<Grid> grids);
}
