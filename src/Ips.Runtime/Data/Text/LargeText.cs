using System.Security.Cryptography;

namespace Ips.Runtime.Data;

/// <summary>A table, and the SHA-256 of its file if that was asked for.</summary>
internal sealed record DigestedTable(Table Table, byte[]? Digest);

/// <summary>Reads a large text file in several passes, without holding it in memory.</summary>
internal static class LargeText
{
    /// <summary>The header is sought in the bytes of this many pieces.</summary>
    private const int FirstPieces = 8;

    /// <summary>Twice what the search for a delimiter looks at.</summary>
    private const int FewestFirstBytes = 1 << 17;

    /// <summary>The table, or else null with the stream where it was, if the file is to be loaded whole.</summary>
    public static DigestedTable? TryRead(Stream stream, ReadRequest request, bool withDigest)
    {
        int firstBytes = Math.Max(FirstPieces * request.PieceBytes, FewestFirstBytes);
        if (!stream.CanSeek || stream.Length - stream.Position <= firstBytes)
        {
            return null;
        }

        long origin = stream.Position;
        (long, DateTime) version = VersionOf(stream);
        var file = new ByteSource(stream);
        byte[] firstLines = file.Lend(0, firstBytes, bytes =>
            bytes[..(bytes.Span.LastIndexOf((byte)'\n') + 1)].ToArray()
        );
        Table? table = TryRead(file, request with { Bytes = firstLines });
        stream.Position = origin;
        if (table is null)
        {
            return null;
        }

        byte[]? digest = withDigest ? Digest(stream, request.Cancellation) : null;
        stream.Position = origin + file.Length;
        if (VersionOf(stream) != version)
        {
            throw new IpsException("It changed while it was being read. Wait until it is written, and run again.");
        }

        return new DigestedTable(table, digest);
    }

    private static Table? TryRead(ByteSource file, ReadRequest request)
    {
        try
        {
            bool isText = request.Bytes.Length > 0 && TableFile.IsText(request);
            return isText && DelimitedReader.ReadInPieces(file, request) is { } raw
                ? TableAssembly.Finish(raw, request)
                : null;
        }
        catch (IpsException) when (file.Length <= TableLimits.FileBytes)
        {
            // The whole text may show another reading, such as R's backslashes, or an error that comes first.
            return null;
        }
    }

    private static byte[] Digest(Stream stream, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        byte[] buffer = new byte[TextPieces.UsualBytes];
        while (stream.Read(buffer) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            hash.AppendData(buffer, 0, count);
        }

        return hash.GetHashAndReset();
    }

    private static (long Length, DateTime Written) VersionOf(Stream stream) =>
        (stream.Length, stream is FileStream file ? File.GetLastWriteTimeUtc(file.SafeFileHandle) : default);
}
