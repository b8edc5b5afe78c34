using System.Text;
using Ips.Runtime.Data;

namespace Ips.Tests.Data;

/// <summary>Tables from the files in Files, and from text.</summary>
internal static class Saved
{
    public static string PathOf(string name) => Places.InRepository($"tests/Ips.Tests/Data/Files/{name}");

    public static Table File(string name, ReadOptions? options = null) => Table.Read(PathOf(name), options);

    public static Table Text(string text, ReadOptions? options = null) => Bytes(Encoding.UTF8.GetBytes(text), options);

    public static Table Bytes(byte[] bytes, ReadOptions? options = null) =>
        Named(bytes, "t", options ?? new ReadOptions());

    public static Table Named(byte[] bytes, string name, ReadOptions options) =>
        TableFile.Read(new MemoryStream(bytes), name, options, new(1, default));

    public static void Refused(string words, Func<object> read) =>
        Assert.Contains(words, Assert.Throws<IpsException>(read).Message, StringComparison.Ordinal);
}
