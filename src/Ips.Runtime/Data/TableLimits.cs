using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Data;

/// <summary>Limits far above real use, so that a huge or hostile file is refused before it fills memory.</summary>
internal static class TableLimits
{
    public const int Rows = 500_000_000;
    public const int Columns = 200_000;

    private const long LargeUnpacked = 200_000_000;
    private const int MostCompression = 200;

    /// <summary>
    /// For a file that is loaded whole. Text that is read in pieces is limited only by the size of its table.
    /// </summary>
    public static long FileBytes => Math.Min(2_000_000_000, MemoryBudget.Available / 5);

    public static void RequireShape(double rows, double columns)
    {
        if (rows > Rows || columns > Columns)
        {
            string what =
                rows > Rows
                    ? $"{Wording.Number(rows)} rows is past the limit of {Wording.Count(Rows)}"
                    : $"{Wording.Number(columns)} columns is past the limit of {Wording.Count(Columns)}";
            throw new IpsException($"A table of {what}. Use a part of it.") { IsPermanent = true };
        }

        MemoryBudget.Require(
            16 * rows * Math.Max(columns, 1),
            $"A table of {Wording.Count((long)rows, "row")} and {Wording.Count((long)columns, "column")}",
            "Use fewer rows or columns."
        );
    }

    public static void RequireBytes(long bytes)
    {
        if (bytes > FileBytes)
        {
            throw new IpsException(
                $"It holds more than {Wording.Bytes(FileBytes)}, which is the limit here. Export only the columns "
                    + "that the study needs, or save it as a CSV file in UTF-8, which may be larger."
            );
        }
    }

    public static void RequireUnpacked(long unpacked, long packed)
    {
        RequireBytes(unpacked);
        if (unpacked > LargeUnpacked && unpacked / MostCompression > packed)
        {
            throw new IpsException(
                $"It unpacks to more than {MostCompression} times its size, which is the limit. "
                    + "If it is real data, save it uncompressed."
            );
        }
    }
}
