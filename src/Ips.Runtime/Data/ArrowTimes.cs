using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Ips.Runtime.Data;

/// <summary>
/// The times that Parquet has no type for. Arrow's Rust writer stores them as bare integers, and says what they are
/// only in the Arrow schema that it attaches.
/// </summary>
internal static class ArrowTimes
{
    public static Dictionary<string, StoredTime> Of(IReadOnlyDictionary<string, string> metadata)
    {
        Dictionary<string, StoredTime> times = [];
        foreach (Field field in Fields(metadata))
        {
            StoredTime? time = field.DataType switch
            {
                Date64Type => new(1_000_000, IsTimeOfDay: false),
                TimestampType { Unit: TimeUnit.Second } => new(TimeText.NanosPerSecond, IsTimeOfDay: false),
                Time32Type { Unit: TimeUnit.Second } => new(TimeText.NanosPerSecond, IsTimeOfDay: true),
                _ => null,
            };
            if (time is not null)
            {
                times[field.Name] = time;
            }
        }

        return times;
    }

    private static IReadOnlyList<Field> Fields(IReadOnlyDictionary<string, string> metadata)
    {
        if (!metadata.TryGetValue("ARROW:schema", out string? encoded))
        {
            return [];
        }

        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded).AsMemory());
            return reader.Schema?.FieldsList ?? [];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The schema is optional, and may hold types newer than this library. Parquet's own types then stand.
            return [];
        }
    }
}
