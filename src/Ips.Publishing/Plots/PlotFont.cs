using System.Reflection;
using SkiaSharp;

namespace Ips.Publishing.Plots;

/// <summary>The font Inter (SIL Open Font License), which this assembly carries so that a machine needs none.</summary>
internal static class PlotFont
{
    private static readonly Lazy<SKTypeface> Loaded = new(() => SKTypeface.FromData(SKData.CreateCopy(Read())));

    public static SKTypeface Typeface => Loaded.Value;

    /// <summary>
    /// The font's package keeps its files in one resource: the length of an index, the index, and the files. The index
    /// has a version, a count, and each file's name, offset and size. None of that package's code is run.
    /// </summary>
    private static byte[] Read()
    {
        using var package = new BinaryReader(typeof(PlotFont).Assembly.GetManifestResourceStream("Inter")!);
        Assembly holder = Assembly.Load(package.ReadBytes((int)package.BaseStream.Length));
        using var files = new BinaryReader(holder.GetManifestResourceStream("!AvaloniaResources")!);
        int start = sizeof(int) + files.ReadInt32();
        (_, int count) = (files.ReadInt32(), files.ReadInt32());
        (string Name, int Offset, int Size)[] index =
        [
            .. Enumerable.Range(0, count).Select(_ => (files.ReadString(), files.ReadInt32(), files.ReadInt32())),
        ];
        (_, int offset, int size) = index.Single(file => file.Name == "/Assets/Inter-Regular.ttf");
        files.BaseStream.Position = start + offset;
        return files.ReadBytes(size);
    }
}
