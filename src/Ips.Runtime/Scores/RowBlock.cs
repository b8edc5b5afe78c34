using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// A model on a few of its rows, in borrowed memory. The rows keep their masses, so the blocks' means add up.
/// </summary>
internal sealed class RowBlock : IDisposable
{
    private readonly Scratchpad room;

    public RowBlock(ScoreModel whole, int[] rows)
    {
        room = new Scratchpad(1, rows.Length, whole.Basis.Kept.Length);
        Basis basis = whole.Basis.Take(rows, room.Matrices[0]);
        Sample all = whole.Sample;
        int[] arms = Vectors.Take(all.Modelled, rows);
        var sample = new Sample(basis.Columns, [], arms, null, new SamplingDesign(Vectors.Take(all.Mass, rows)))
        {
            ArmNames = all.ArmNames,
        };
        Model = new ScoreModel(sample, whole.Link, basis, Vectors.Take(whole.Separated, rows));
    }

    /// <summary>Its sample's design is the whitened one, and its treatment is what the score predicts.</summary>
    public ScoreModel Model { get; }

    public void Dispose() => room.Dispose();
}
