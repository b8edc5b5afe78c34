using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// The influence of the coefficients that solve Σ v x e = 0, where x has a factor of many levels. A level's is H⁻¹
/// x e as for any other: a part on the level's own rows, and a part through the other columns that all levels
/// share.
/// </summary>
internal sealed class LevelInfluence
{
    private readonly LevelBasis basis;
    private readonly Arrowhead information;
    private readonly double[] residuals;
    private readonly RowVariable v;
    private readonly FittedPart shared;
    private readonly Compute later;

    public LevelInfluence(LevelBasis basis, Arrowhead information, double[] residuals, RowVariable v, Compute compute)
    {
        (this.basis, this.information, this.residuals, this.v, later) = (
            basis,
            information,
            residuals,
            v,
            compute.Unwatched
        );
        shared = new FittedPart(basis.RestCount, change =>
        {
            double[] lever = basis
                .Times(Matrix.Over(information.Through(change, later)), 0, residuals.Length, later)
                .Data;
            return v.InfluenceOf(Vectors.Times(lever, residuals)).Whole();
        });
    }

    /// <summary>For a column of the design that is not aliased.</summary>
    public InfluenceFunction Of(int column)
    {
        (int[] rows, double own, double[] change) = basis.Lever(column, information, later);
        InfluenceFunction influence = v.On(rows).InfluenceOf(Vectors.Scaled(Vectors.Take(residuals, rows), own));
        influence.Owe(shared, change);
        return influence;
    }
}
