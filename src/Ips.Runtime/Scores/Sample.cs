using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The numbers that a score is fitted to.</summary>
/// <param name="Design">The score's columns.</param>
/// <param name="Names">Their names, for messages.</param>
/// <param name="Treatment">Each row's arm D. Arm 0 is the control.</param>
/// <param name="Instrument">Each row's arm Z of the instrument, if there is one.</param>
/// <param name="Sampling">The rows' masses and clusters.</param>
internal sealed record Sample(
    ModelMatrix Design,
    IReadOnlyList<string> Names,
    int[] Treatment,
    int[]? Instrument,
    SamplingDesign Sampling
)
{
    /// <summary>The columns of <c>balance=</c>. Null means the design's own.</summary>
    public ModelMatrix? Balance { get; init; }

    public IReadOnlyList<string> BalanceNames { get; init; } = [];

    /// <summary>For a treatment that is an amount. All the rows are then in one arm.</summary>
    public double[]? Dose { get; init; }

    /// <summary>For messages, as in "the control arm".</summary>
    public IReadOnlyList<string> ArmNames { get; init; } = ["control", "treated"];

    public double[] Mass => Sampling.Mass;

    public int Count => Mass.Length;

    public int Arms => ArmNames.Count;

    /// <summary>What the score predicts: the instrument if there is one, and otherwise the treatment.</summary>
    public int[] Modelled => Instrument ?? Treatment;

    public IReadOnlyList<string> ModelledNames => Instrument is null ? ArmNames : ["unassigned", "assigned"];

    public RowKinds Kinds =>
        new(Modelled, Instrument is null ? Treatment : [.. Instrument.Zip(Treatment, (z, d) => 2 * z + d)]);

    /// <summary>The coefficients of a basis that give the same indices as these of the design.</summary>
    public double[] Whiten(Matrix coefficients, Basis basis, Compute compute)
    {
        Matrix index = Design.Times(coefficients, compute);
        return
        [
            .. Enumerable
                .Range(0, index.Columns)
                .SelectMany(j => basis.Cross(Vectors.Times(Mass, index.Column(j)), compute)),
        ];
    }

    public Sample Take(Resample draw) =>
        this with
        {
            Design = Design.TakeRows(draw.Rows),
            Treatment = Vectors.Take(Treatment, draw.Rows),
            Instrument = Instrument is null ? null : Vectors.Take(Instrument, draw.Rows),
            Sampling = draw.Sampling,
            Dose = Dose is null ? null : Vectors.Take(Dose, draw.Rows),
            Balance = Balance?.TakeRows(draw.Rows),
        };

    /// <summary>
    /// The rows of each cluster. Single rows come in an order fixed by their values, so that draws do not depend on
    /// the file's order.
    /// </summary>
    public int[][] Clusters(params IReadOnlyList<Matrix> otherColumns) =>
        Sampling.Clusters(() =>
        {
            Matrix arms = Matrix.Over(Dose ?? Vectors.Build(Count, i => 2 * Treatment[i] + Modelled[i]));
            return RowOrder
                .Lexicographic([
                    .. Design.SortKeys,
                    .. Balance?.SortKeys ?? [arms],
                    arms,
                    Matrix.Over(Mass),
                    .. otherColumns,
                ])
                .Order;
        });
}
