using System.Runtime.InteropServices;

namespace Ips.Cli.Serving;

/// <summary>
/// Doubles as base64, since JSON has no NaN or infinity and some of its writers round. Every supported processor is
/// little-endian.
/// </summary>
internal static class PackedNumbers
{
    public static string Pack(ReadOnlySpan<double> numbers) => Convert.ToBase64String(MemoryMarshal.AsBytes(numbers));

    /// <summary>Null if the text is not a whole number of doubles.</summary>
    public static double[]? Unpack(string text)
    {
        byte[] bytes = new byte[text.Length];
        if (!Convert.TryFromBase64String(text, bytes, out int length) || length % sizeof(double) != 0)
        {
            return null;
        }

        // R's NA is a signalling NaN, and becomes the ordinary one.
        double[] numbers = MemoryMarshal.Cast<byte, double>(bytes.AsSpan(0, length)).ToArray();
        return Array.ConvertAll(numbers, number => double.IsNaN(number) ? double.NaN : number);
    }
}
