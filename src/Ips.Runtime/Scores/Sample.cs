using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The numbers that a score is fitted to.</summary>
/// <param name="Design">The score's columns.</param>
/// <param name="Names">Their names, for messages.</param>
/// <param name="Treatment">Each row's arm D. Arm 0 is the control.</param>
/// <param name="Instrument">Each row's arm Z of the instrument, if there is one.</param>
/// <param name="Mass">The sampling weights over their sum, so that E[f] = Σ mass f. All are positive.</param>
/// <param name="Clusters">The units that are independent.</param>
internal sealed record Sample(
    Matrix Design,
    IReadOnlyList<string> Names,
    int[] Treatment,
    int[]? Instrument,
    double[] Mass,
    Clusters Clusters
)
{
    /// <summary>The columns of <c>balance=</c>. Null means the design's own.</summary>
    public Matrix? Balance { get; init; }

    public IReadOnlyList<string> BalanceNames { get; init; } = [];

    /// <summary>For messages, as in "the control arm".</summary>
    public IReadOnlyList<string> ArmNames { get; init; } = ["control", "treated"];

    public int Count => Mass.Length;

    public int Arms => ArmNames.Count;

    /// <summary>What the score predicts: the instrument if there is one, and otherwise the treatment.</summary>
    public int[] Modelled => Instrument ?? Treatment;

    public RowKinds Kinds =>
        new(Modelled, Instrument is null ? Treatment : [.. Instrument.Zip(Treatment, (z, d) => 2 * z + d)]);

    /// <summary>The given rows, which may repeat, as independent rows.</summary>
    public Sample Take(int[] rows)
    {
        double[] mass = Vectors.Take(Mass, rows);
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        return this with
        {
            Design = Design.TakeRows(rows),
            Treatment = Vectors.Take(Treatment, rows),
            Instrument = Instrument is null ? null : Vectors.Take(Instrument, rows),
            Mass = mass,
            Clusters = new Clusters(null, rows.Length),
            Balance = Balance?.TakeRows(rows),
        };
    }

    /// <summary>
    /// The rows of each cluster. Single rows come in an order fixed by their values, so that draws do not depend on
    /// the file's order.
    /// </summary>
    public int[][] Units(params IReadOnlyList<Matrix> otherColumns)
    {
        if (Clusters.OfRow is { } labels)
        {
            var clusters = Enumerable.Range(0, Count).GroupBy(row => labels[row]).OrderBy(group => group.Key);
            return [.. clusters.Select(group => group.ToArray())];
        }

        Matrix arms = Matrix.Over(Vectors.Build(Count, i => 2 * Treatment[i] + Modelled[i]));
        int[] order = RowOrder.Lexicographic([Design, Balance ?? arms, arms, Matrix.Over(Mass), .. otherColumns]).Order;
        return Array.ConvertAll(order, row => new[] { row });
    }
}
