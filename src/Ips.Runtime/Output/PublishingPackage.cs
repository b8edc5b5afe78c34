namespace Ips.Runtime.Output;

/// <summary>
/// Finds the writers of Word, Excel, PNG and PDF files. Their package is loaded only when one is asked for.
/// </summary>
internal static class PublishingPackage
{
    /// <param name="typeName">The writer, with its assembly.</param>
    /// <param name="ending">Of the file that needs it.</param>
    /// <param name="otherwise">What can be done without it.</param>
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
}
