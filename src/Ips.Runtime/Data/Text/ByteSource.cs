using System.Buffers;

namespace Ips.Runtime.Data;

/// <summary>Bytes that several threads read a stretch at a time, from memory or from a stream that can seek.</summary>
internal sealed class ByteSource
{
    private readonly Lock gate = new();
    private readonly ReadOnlyMemory<byte> memory;
    private readonly Stream? stream;
    private readonly long origin;

    public ByteSource(ReadOnlyMemory<byte> memory) => (this.memory, Length) = (memory, memory.Length);

    /// <summary>The rest of the stream.</summary>
    public ByteSource(Stream stream) =>
        (this.stream, origin, Length) = (stream, stream.Position, stream.Length - stream.Position);

    public long Length { get; }

    /// <summary>Lends a stretch, which is valid only during the call.</summary>
    public T Lend<T>(long start, int length, Func<ReadOnlyMemory<byte>, T> use)
    {
        if (stream is null)
        {
            return use(memory.Slice((int)start, length));
        }

        byte[] buffer = ArrayPool<byte>.Shared.Rent(length);
        try
        {
            lock (gate)
            {
                stream.Position = origin + start;
                stream.ReadExactly(buffer, 0, length);
            }

            return use(buffer.AsMemory(0, length));
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
