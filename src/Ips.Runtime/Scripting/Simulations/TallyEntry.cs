namespace Ips.Runtime.Scripting.Simulations;

/// <summary>One estimate or test in one repetition. Checkpoints store it as eight numbers, whose order must never change.</summary>
/// <param name="Series">Which model of which effect, or which tested model.</param>
/// <param name="Point">The index of the effect's point.</param>
/// <param name="At">That point's value.</param>
/// <param name="Trial">The estimate against the truth. A test keeps its two p-values in place of the error and the length.</param>
internal sealed record TallyEntry(int Series, int Point, double At, Trial Trial)
{
    public double KsP => Trial.Error;

    public double CvmP => Trial.Length;

    public static TallyEntry OfTest(int series, TestRow test) =>
        new(series, 0, 0, new Trial(test.KsP, test.CvmP, false, false, false));

    public static IEnumerable<TallyEntry> Unpack(double[] values) =>
        values
            .Chunk(8)
            .Select(v => new TallyEntry(
                (int)v[0],
                (int)v[1],
                v[2],
                new Trial(v[3], v[4], v[5] == 1, v[6] == 1, v[7] == 1)
            ));

    public double[] Pack() =>
        [
            Series,
            Point,
            At,
            Trial.Error,
            Trial.Length,
            Trial.Covers ? 1 : 0,
            Trial.CoversCurve ? 1 : 0,
            Trial.Converged ? 1 : 0,
        ];
}
