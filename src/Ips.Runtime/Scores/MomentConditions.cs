using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A moment x × Value, with its derivatives in η. Value is (T − p) × Factor.</summary>
internal sealed record Moment(
    Func<ScoreValues, int, double> Value,
    Func<ScoreValues, int, double> Slope,
    Func<ScoreValues, int, double> Curve,
    Func<ScoreValues, int, double> Factor
)
{
    public static Moment LikelihoodScore { get; } =
        new(
            (s, i) => s.Score[i],
            (s, i) => s.ScoreSlope[i],
            (s, i) => s.ScoreCurve(i),
            (s, i) => s.Density(i) / (s.Probability(i) * s.Complement(i))
        );

    /// <summary>T/p − (1 − T)/(1 − p).</summary>
    public static Moment BalanceAll { get; } =
        OfOdds(t => t ? (1, 1) : (-1, -1), (s, i) => 1 / (s.Probability(i) * s.Complement(i)));

    /// <summary>(T − p)/(1 − p).</summary>
    public static Moment BalanceTreated { get; } = OfOdds(t => t ? (1, 0) : (0, -1), (s, i) => 1 / s.Complement(i));

    private static Moment OfOdds(
        Func<bool, (double Constant, double Slope)> rule,
        Func<ScoreValues, int, double> factor
    )
    {
        (double Constant, double Slope) Row(ScoreValues s, int i) => rule(s.Model.Sample.Modelled[i]);
        return new(
            (s, i) => Row(s, i).Constant + (Row(s, i).Slope * s.Odds[i]),
            (s, i) => Row(s, i).Slope * s.OddsSlope(i),
            (s, i) => Row(s, i).Slope * s.OddsCurve(i),
            factor
        );
    }
}

/// <summary>The CBPS objective m̄'Wm̄ at one point, with W = R R'.</summary>
internal sealed class MomentConditions : ISquares
{
    private readonly ScoreValues score;
    private readonly IReadOnlyList<Moment> moments;
    private readonly Matrix root;
    private readonly Compute compute;

    /// <summary>R' m̄.</summary>
    private readonly double[] residual;

    public MomentConditions(ScoreValues score, IReadOnlyList<Moment> moments, Matrix root, Compute compute)
    {
        (this.score, this.moments, this.root, this.compute) = (score, moments, root, compute);
        residual = compute.Cross(
            root,
            moments.SelectMany(moment => compute.Cross(Columns, Weighted(moment.Value))).ToArray()
        );
        Value = Vectors.Dot(residual, residual);
    }

    public double Value { get; }

    private Matrix Columns => score.Model.Columns;

    private int Width => Columns.Columns;

    /// <summary>R' G.</summary>
    private Matrix Jacobian =>
        field ??= moments
            .Select((moment, m) => compute.Cross(Part(m), compute.WeightedGram(Columns, Weighted(moment.Slope))))
            .Aggregate((sum, part) => sum.Add(part));

    public double[] Gradient() => compute.Cross(Jacobian, residual);

    public Matrix Curvature() => compute.Cross(Jacobian, Jacobian);

    public Matrix Remainder() =>
        moments
            .Select(
                (moment, m) =>
                    compute.WeightedGram(
                        Columns,
                        Vectors.Times(Weighted(moment.Curve), compute.Times(Columns, compute.Times(Part(m), residual)))
                    )
            )
            .Aggregate((sum, part) => sum.Add(part));

    /// <summary>−(G'WG)⁻¹ G'W m_i.</summary>
    public Matrix Influence()
    {
        Matrix solver = compute.Times(Jacobian, new Spectrum(Curvature()).PseudoInverse(compute)),
            influence = new(Columns.Rows, Width);
        for (int m = 0; m < moments.Count; m++)
        {
            Products.AddScaledRows(
                influence,
                compute.Times(Columns, compute.Times(Part(m), solver)),
                Vectors.Build(Columns.Rows, i => -moments[m].Value(score, i))
            );
        }

        return influence;
    }

    private Matrix Part(int moment) => root.RowRange(moment * Width, Width);

    private double[] Weighted(Func<ScoreValues, int, double> term) =>
        Vectors.Build(Columns.Rows, i => score.Model.Sample.Mass[i] * term(score, i));
}
