using System.Buffers.Binary;
using System.Runtime.InteropServices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output.Plots;
using SkiaSharp;

namespace Ips.Publishing.Plots;

/// <summary>The runtime finds this class by its name.</summary>
internal sealed class SkiaPrinter : PlotPrinter
{
    /// <summary>Each takes four bytes of memory.</summary>
    private const double MostDots = 1e8;

    public override byte[] Png(Drawing drawing, int dotsPerInch)
    {
        double zoom = dotsPerInch / Canvas.PixelsPerInch;
        (double width, double height) = (Math.Round(zoom * drawing.Width), Math.Round(zoom * drawing.Height));
        if (width * height > MostDots)
        {
            throw new IpsException(
                $"This plot would be {Wording.Count((long)width)} by {Wording.Count((long)height)} dots, and the "
                    + "limit is 100 million. Lower dpi=, or write a .pdf or .svg file."
            );
        }

        RequireLibrary();
        using var bitmap = new SKBitmap((int)width, (int)height, isOpaque: true);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear(SKColors.White);
        canvas.Scale((float)zoom);
        drawing.Draw(new SkiaContext(canvas));
        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        return WithResolution(png.ToArray(), dotsPerInch);
    }

    public override byte[] Pdf(Drawing drawing)
    {
        const float Points = 72 / (float)Canvas.PixelsPerInch;
        RequireLibrary();
        using var bytes = new MemoryStream();
        using (var document = SKDocument.CreatePdf(bytes))
        {
            SKCanvas page = document.BeginPage(Points * (float)drawing.Width, Points * (float)drawing.Height);
            page.Scale(Points);
            drawing.Draw(new SkiaContext(page));
            document.EndPage();
            document.Close();
        }

        return bytes.ToArray();
    }

    /// <summary>Asked before any Skia object is made, since the finaliser of one would end the process.</summary>
    private static void RequireLibrary()
    {
        if (!NativeLibrary.TryLoad("libSkiaSharp", typeof(SKCanvas).Assembly, null, out _))
        {
            throw new IpsException(
                "PNG and PDF plots need the library libSkiaSharp, which does not load on "
                    + $"{RuntimeInformation.RuntimeIdentifier}. Write an .svg file."
            );
        }
    }

    /// <summary>Skia writes no pHYs chunk, from which journals and word processors take an image's size.</summary>
    private static byte[] WithResolution(byte[] png, int dotsPerInch)
    {
        const int AfterHeader = 33;
        byte[] chunk = [0, 0, 0, 9, .. "pHYs"u8, .. new byte[8], 1, .. new byte[4]];
        int dotsPerMetre = (int)Math.Round(dotsPerInch / 0.0254);
        BinaryPrimitives.WriteInt32BigEndian(chunk.AsSpan(8), dotsPerMetre);
        BinaryPrimitives.WriteInt32BigEndian(chunk.AsSpan(12), dotsPerMetre);
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(17), Checksum(chunk.AsSpan(4, 13)));
        return [.. png.AsSpan(0, AfterHeader), .. chunk, .. png.AsSpan(AfterHeader)];
    }

    /// <summary>CRC-32.</summary>
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint sum = uint.MaxValue;
        foreach (byte value in bytes)
        {
            sum ^= value;
            for (int bit = 0; bit < 8; bit++)
            {
                sum = (sum >> 1) ^ ((sum & 1) * 0xEDB88320);
            }
        }

        return ~sum;
    }
}
