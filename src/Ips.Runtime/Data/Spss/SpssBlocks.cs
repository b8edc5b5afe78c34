using System.IO.Compression;
using System.Runtime.InteropServices;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>
/// The rows of a .zsav file: a compressed file's codes, packed again in zlib blocks that a trailer lists.
/// </summary>
internal static class SpssBlocks
{
    private const int Entry = 24;

    /// <summary>Deflate cannot pack more tightly.</summary>
    private const int BestRatio = 1032;

    public static BinaryView Unpack(BinaryView file, int start, Compute compute)
    {
        BinaryView trailer = file.Slice(file.Size(start + 8, 8), file.Size(start + 16, 8));
        BinaryView entries = trailer.Slice(Entry, (long)Entry * trailer.Size(20, 4));
        List<(BinaryView Packed, int Start, int Length)> blocks = [];
        long position = start + Entry;
        long total = 0;
        for (int at = 0; at < entries.Length; at += Entry)
        {
            BinaryView packed = file.Slice(position, entries.Size(at + 20, 4));
            int length = entries.Size(at + 16, 4);
            if (entries.Unsigned(at + 8, 8) != position || length > (long)BestRatio * packed.Length)
            {
                throw new InvalidDataException("Its list of compressed blocks does not match them.");
            }

            TableLimits.RequireUnpacked(total + length, file.Length);
            blocks.Add((packed, (int)total, length));
            position += packed.Length;
            total += length;
        }

        if (position != file.Size(start + 8, 8))
        {
            throw new InvalidDataException("Its list of compressed blocks leaves some out.");
        }

        byte[] codes = new byte[total];
        compute.For(blocks.Count, i => Inflate(blocks[i].Packed, codes.AsSpan(blocks[i].Start, blocks[i].Length)));
        return file with { Memory = codes };
    }

    private static void Inflate(BinaryView packed, Span<byte> codes)
    {
        MemoryMarshal.TryGetArray(packed.Memory, out ArraySegment<byte> bytes);
        using var stream = new ZLibStream(
            new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count),
            CompressionMode.Decompress
        );
        try
        {
            // Reading on to the end also tests the checksum.
            if (
                stream.ReadAtLeast(codes, codes.Length, throwOnEndOfStream: false) < codes.Length
                || stream.ReadByte() >= 0
            )
            {
                throw new InvalidDataException("A compressed block is not of the length that it states.");
            }
        }
        catch (IOException error)
        {
            throw new InvalidDataException("A compressed block cannot be unpacked.", error);
        }
    }
}
