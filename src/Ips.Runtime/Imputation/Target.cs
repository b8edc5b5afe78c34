using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>A column to be filled, with its rows in the order in which draws are made.</summary>
internal sealed class Target
{
    public Target(NamedColumn column, int[] order)
    {
        double[] all = Vectors.Take(column.Values(), order);
        Observed = Vectors.Where(all.Length, row => double.IsFinite(all[row]));
        Gaps = Vectors.Where(all.Length, row => !double.IsFinite(all[row]));
        Values = Vectors.Take(all, Observed);
        if (column.Levels is { } levels)
        {
            Codes = Array.ConvertAll(Values, code => (int)code);
            LevelDonors = Levels.FirstRows(Codes, levels.Count);
        }
    }

    public int[] Observed { get; }

    public int[] Gaps { get; }

    /// <summary>The number in each observed row.</summary>
    public double[] Values { get; }

    /// <summary>The level in each observed row. Null for a number.</summary>
    public int[]? Codes { get; }

    /// <summary>For each level, the place among the observed rows of one that has it.</summary>
    public int[] LevelDonors { get; } = [];
}
