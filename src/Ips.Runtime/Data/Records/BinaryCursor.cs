namespace Ips.Runtime.Data;

/// <summary>Reads a stretch of a binary file from its start to its end.</summary>
internal sealed class BinaryCursor(BinaryView view)
{
    public int Position { get; private set; }

    public BinaryView Rest => view.From(Position);

    public BinaryView Take(long length)
    {
        BinaryView taken = view.Slice(Position, length);
        Position += taken.Length;
        return taken;
    }

    public int Size(int size) => Take(size).Size(0, size);

    public int Signed() => Take(4).Signed(0);
}
