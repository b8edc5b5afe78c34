namespace Ips.Tests.Support;

/// <summary>Where the tests find their files.</summary>
internal static class Places
{
    public static string Root { get; } = FindRoot();

    public static string InRepository(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    /// <summary>A file of other people's data, kept beside the checkout. Skips the test when it is not there.</summary>
    public static string Shared(string relative)
    {
        string path = InRepository(Path.Combine("..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"../shared/{relative} is third-party data that is not in the repository.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ips.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}
