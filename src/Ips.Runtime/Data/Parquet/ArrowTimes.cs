using System.Buffers.Binary;
using System.Text;

namespace Ips.Runtime.Data;

/// <summary>
/// The times that Parquet has no type for. Arrow's Rust writer stores them as bare integers, and says what they are
/// only in the Arrow schema that it attaches. That is read here, by Arrow's Message.fbs and Schema.fbs, because
/// Apache.Arrow's own reader checks no bounds and so ends the process on a damaged file.
/// </summary>
internal static class ArrowTimes
{
    /// <summary>Members of the union Type.</summary>
    private const byte Date = 8,
        Time = 9,
        Timestamp = 10;

    public static Dictionary<string, StoredTime> Of(IReadOnlyDictionary<string, string> metadata)
    {
        try
        {
            return metadata.TryGetValue("ARROW:schema", out string? encoded)
                ? Read(Convert.FromBase64String(encoded))
                : [];
        }
        catch (Exception error)
            when (error is FormatException or ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            // The schema is optional, so Parquet's own types stand.
            return [];
        }
    }

    private static Dictionary<string, StoredTime> Read(byte[] bytes)
    {
        // The message follows its length, and since Arrow 0.15 a marker before that.
        FlatBuffer message = new FlatBuffer(bytes, bytes is [255, 255, 255, 255, ..] ? 8 : 4).Target;
        FlatBuffer fields = message.Child(2).Child(1);
        Dictionary<string, StoredTime> times = [];
        for (int i = 0; i < fields.Length; i++)
        {
            FlatBuffer field = fields.Item(i);
            byte type = field.Byte(2, otherwise: 0);
            if (type is not (Date or Time or Timestamp))
            {
                continue;
            }

            // Unit 0 is the second, or for a date the day. Unit 1 is the millisecond.
            byte unit = field.Child(3).Byte(0, otherwise: type == Timestamp ? (byte)0 : (byte)1);
            if (type == Date ? unit == 1 : unit == 0)
            {
                long nanos = type == Date ? 1_000_000 : TimeText.NanosPerSecond;
                times[field.Child(0).Text] = new StoredTime(nanos, IsTimeOfDay: type == Time);
            }
        }

        return times;
    }

    /// <summary>A table, a list or a text in FlatBuffers' layout.</summary>
    private readonly record struct FlatBuffer(byte[] Bytes, int At)
    {
        /// <summary>Of a list or a text.</summary>
        public int Length => Int32;

        public string Text => Encoding.UTF8.GetString(Bytes, At + 4, Length);

        /// <summary>What the offset that is stored here points to.</summary>
        public FlatBuffer Target => Moved(Int32);

        private int Int32 => BinaryPrimitives.ReadInt32LittleEndian(Bytes.AsSpan(At));

        private int UInt16 => BinaryPrimitives.ReadUInt16LittleEndian(Bytes.AsSpan(At));

        public FlatBuffer Item(int index) => Moved(4 + (4 * index)).Target;

        public FlatBuffer Child(int member) => Find(member)?.Target ?? throw new FormatException("A member is absent.");

        public byte Byte(int member, byte otherwise) => Find(member) is { } found ? Bytes[found.At] : otherwise;

        /// <summary>
        /// A table points back to a list: that list's size, the table's size, and each member's offset or 0.
        /// </summary>
        private FlatBuffer? Find(int member)
        {
            FlatBuffer offsets = Moved(-Int32);
            int place = 4 + (2 * member);
            int offset = place < offsets.UInt16 ? offsets.Moved(place).UInt16 : 0;
            return offset == 0 ? null : Moved(offset);
        }

        private FlatBuffer Moved(int by) => this with { At = At + by };
    }
}
