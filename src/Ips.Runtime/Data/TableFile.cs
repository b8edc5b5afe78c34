using System.IO.Compression;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>What a reader is given, and where it leaves its warnings.</summary>
internal sealed record ReadRequest(
    byte[] Bytes,
    ReadOptions Options,
    Compute Compute,
    int PieceBytes = TextPieces.UsualBytes
)
{
    public CancellationToken Cancellation => Compute.Cancellation;

    public List<Diagnostic> Warnings { get; } = [];

    public void Warn(string code, string message) => Warnings.Add(new Diagnostic(code, message, null));
}

/// <summary>What a reader found. Names may be empty or repeated.</summary>
internal sealed record RawTable(int RowCount, IReadOnlyList<(string Name, Column Column)> Columns, string Reading);

/// <summary>Recognises a file by its first bytes, never by its name, and reads it.</summary>
internal static class TableFile
{
    private static readonly Format[] Formats =
    [
        new("a Stata file", StataReader.Recognises, StataReader.Read, "encoding"),
        new("a SAS data set", SasHeader.Recognises, SasReader.Read, "encoding"),
        new("a SAS transport file", TransportReader.Recognises, TransportReader.Read, "encoding", "sheet"),
        new("an SPSS file", SpssReader.Recognises, SpssReader.Read, "encoding"),
        new("a workbook", WorkbookReader.Recognises, WorkbookReader.Read, "decimal", "skip", "sheet"),
        new("a Parquet file", ParquetTable.Recognises, ParquetTable.Read),
        new("a text file", _ => true, DelimitedReader.Read, "encoding", "delimiter", "decimal", "skip"),
    ];

    public static byte[] Load(string path, CancellationToken cancellation)
    {
        using FileStream stream = Open(path);
        return Guard(Path.GetFileName(path), () => LoadRest(stream, cancellation));
    }

    public static FileStream Open(string path) => Guard(Path.GetFileName(path), () =>
        {
            if (!File.Exists(path))
            {
                throw new IpsException(
                    Directory.Exists(path)
                        ? "It is a folder. Name a file in it."
                        : $"There is no such file at {path}. {Neighbours(path)}"
                );
            }

            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        });

    /// <summary>
    /// The rest of a stream. If it is being unpacked, <paramref name="packed"/> is the size that it comes from.
    /// </summary>
    public static byte[] Load(Stream stream, CancellationToken cancellation, long packed = long.MaxValue)
    {
        const int Piece = 1 << 20;
        List<byte[]> pieces = [];
        long total = 0;
        for (int read = Piece; read == Piece; total += read)
        {
            cancellation.ThrowIfCancellationRequested();
            TableLimits.RequireUnpacked(total, packed);
            pieces.Add(new byte[Piece]);
            read = stream.ReadAtLeast(pieces[^1], Piece, throwOnEndOfStream: false);
        }

        byte[] bytes = new byte[total];
        for (int i = 0; i < pieces.Count; i++)
        {
            pieces[i].AsSpan(0, Math.Min(Piece, bytes.Length - (i * Piece))).CopyTo(bytes.AsSpan(i * Piece));
        }

        return bytes;
    }

    /// <summary>
    /// Reads the rest of a stream. Large plain text is read a piece at a time, and anything else is first loaded.
    /// </summary>
    /// <param name="stream">It stays open.</param>
    /// <param name="name">For messages.</param>
    /// <param name="options">What is not to be detected.</param>
    /// <param name="compute">The threads. The table does not depend on them.</param>
    /// <param name="onDigest">Is given the SHA-256 of the bytes that were read.</param>
    /// <param name="pieceBytes">The table does not depend on it.</param>
    public static Table Read(
        Stream stream,
        string name,
        ReadOptions options,
        Compute compute,
        Action<byte[]>? onDigest = null,
        int pieceBytes = TextPieces.UsualBytes
    )
    {
        (Table table, byte[]? digest) = Guard(name, () =>
        {
            if (
                LargeText.TryRead(stream, new ReadRequest([], options, compute, pieceBytes), onDigest is not null) is
                { } large
            )
            {
                return large;
            }

            byte[] bytes = LoadRest(stream, compute.Cancellation);
            Table whole = ReadWhole(new ReadRequest(bytes, options, compute, pieceBytes));
            return new DigestedTable(
                whole,
                onDigest is null ? null : System.Security.Cryptography.SHA256.HashData(bytes)
            );
        });
        onDigest?.Invoke(digest!);
        return table;
    }

    /// <summary>Whether a file that starts with the request's bytes is text.</summary>
    /// <exception cref="IpsException">
    /// It is in a format that is not read, or to which an option does not apply.
    /// </exception>
    public static bool IsText(ReadRequest request) => !IsPacked(request.Bytes) && FormatOf(request) == Formats[^1];

    private static bool IsPacked(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    private static byte[] LoadRest(Stream stream, CancellationToken cancellation)
    {
        long length = stream.CanSeek ? stream.Length - stream.Position : 0;
        if (length <= 0)
        {
            return Load(stream, cancellation);
        }

        TableLimits.RequireBytes(length);
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static Table ReadWhole(ReadRequest request)
    {
        if (IsPacked(request.Bytes))
        {
            request = request with { Bytes = Unpack(request.Bytes, request.Cancellation) };
        }

        return TableAssembly.Finish(FormatOf(request).Read(request), request);
    }

    private static Format FormatOf(ReadRequest request)
    {
        ForeignFormats.Refuse(request.Bytes);
        Format format = Array.Find(Formats, candidate => candidate.Recognises(request.Bytes))!;
        ReadOptions options = request.Options;
        (string Name, object? Value)[] given =
        [
            ("encoding", options.Encoding),
            ("delimiter", options.Delimiter),
            ("decimal", options.DecimalMark),
            ("skip", options.Skip),
            ("sheet", options.Sheet),
        ];
        foreach ((string name, object? value) in given)
        {
            if (value is not null && !format.Options.Contains(name))
            {
                throw new IpsException($"It is {format.Name}, to which {name}= does not apply. Remove that option.");
            }
        }

        return format;
    }

    private static byte[] Unpack(byte[] packed, CancellationToken cancellation)
    {
        using var stream = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        byte[] bytes = Load(stream, cancellation, packed.Length);

        // GZipStream ends quietly at a cut. The trailer holds the length of the last member, which joined files make
        // shorter than the whole.
        uint stated =
            packed.Length < 18
                ? uint.MaxValue
                : System.Buffers.Binary.BinaryPrimitives.ReadUInt32LittleEndian(packed.AsSpan(^4));
        bool joined = stated < bytes.Length && packed.AsSpan(10).IndexOf((ReadOnlySpan<byte>)[0x1F, 0x8B, 8]) >= 0;
        return stated == bytes.Length || joined
            ? bytes
            : throw new InvalidDataException("The gzip stream is cut short.");
    }

    private static string Neighbours(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        IEnumerable<string> files = Directory.Exists(folder) ? Directory.EnumerateFiles(folder).Take(2000) : [];
        string[] near = Suggestions.Near(Path.GetFileName(path), files.Select(file => Path.GetFileName(file)));
        return near.Length > 0 ? Suggestions.DidYouMean(near)
            : Path.IsPathRooted(path) ? "A path in a script is relative to the script's folder."
            : $"The working folder is {Environment.CurrentDirectory}.";
    }

    private static T Guard<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The format libraries throw whatever a damaged file happens to provoke.
            string cause = error switch
            {
                IpsException => error.Message,
                OutOfMemoryException =>
                    "It needs more memory than there is. Export only the columns that the study needs.",
                UnauthorizedAccessException => "Permission is denied.",
                _ => $"It seems damaged or cut short ({Wording.Shorten(error.Message.TrimEnd('.'), 120)}). "
                    + "Save or download it again.",
            };
            throw new IpsException($"Cannot read {Wording.Quote(name)}. {cause}") { IsPermanent = true };
        }
    }

    private sealed record Format(
        string Name,
        Func<byte[], bool> Recognises,
        Func<ReadRequest, RawTable> Read,
        params string[] Options
    );
}
