namespace Ips.Runtime.Data;

/// <summary>What a whole number counts: units of so many nanoseconds, since midnight or else since 1970.</summary>
internal sealed record StoredTime(long Unit, bool IsTimeOfDay)
{
    public string Text(long count) =>
        IsTimeOfDay ? TimeText.Clock((Int128)count * Unit) : TimeText.Moment((Int128)count * Unit);
}
