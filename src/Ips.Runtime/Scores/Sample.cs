using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The numbers that a score is fitted to.</summary>
/// <param name="Design">The score's columns.</param>
/// <param name="Names">Their names, for messages.</param>
/// <param name="Treated">The treatment D.</param>
/// <param name="Instrument">The instrument Z, if there is one.</param>
/// <param name="Mass">The sampling weights over their sum, so that E[f] = Σ mass f.</param>
/// <param name="Clusters">The units that are independent.</param>
internal sealed record Sample(
    Matrix Design,
    IReadOnlyList<string> Names,
    bool[] Treated,
    bool[]? Instrument,
    double[] Mass,
    Clusters Clusters
)
{
    /// <summary>The columns of <c>balance=</c>. Null means the design's own.</summary>
    public Matrix? Balance { get; init; }

    public int Count => Mass.Length;

    /// <summary>What the score predicts: the instrument if there is one, and otherwise the treatment.</summary>
    public bool[] Modelled => Instrument ?? Treated;

    /// <summary>The given rows, which may repeat, as independent rows.</summary>
    public Sample Take(int[] rows)
    {
        double[] mass = Vectors.Take(Mass, rows);
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        return new Sample(
            Design.TakeRows(rows),
            Names,
            Vectors.Take(Treated, rows),
            Instrument is null ? null : Vectors.Take(Instrument, rows),
            mass,
            new Clusters(null, rows.Length)
        )
        {
            Balance = Balance?.TakeRows(rows),
        };
    }

    /// <summary>The rows of each cluster. Single rows come in an order fixed by their values, so draws do not depend on the file's order.</summary>
    public int[][] Units(params IReadOnlyList<Matrix> otherColumns)
    {
        if (Clusters.OfRow is { } labels)
        {
            return
            [
                .. Enumerable
                    .Range(0, Count)
                    .GroupBy(row => labels[row])
                    .OrderBy(group => group.Key)
                    .Select(group => group.ToArray()),
            ];
        }

        Matrix arms = Matrix.Over(Vectors.Build(Count, i => (Treated[i] ? 2 : 0) + (Modelled[i] ? 1 : 0)));
        return Array.ConvertAll(
            RowOrder.Lexicographic([Design, Balance ?? arms, arms, Matrix.Over(Mass), .. otherColumns]).Order,
            row => new[] { row }
        );
    }
}
