using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// Every product A_j B_k of a column of the dose and one of the covariates, with k running fastest. Each is to have
/// the mean E[A_j] E[B_k], so T_i = A_i ⊗ E[B] + E[A] ⊗ B_i − E[A] ⊗ E[B].
/// </summary>
internal sealed class DoseProducts(Matrix a, BlockColumns b, double[] meanOfA, double[] meanOfB)
    : Conditions(new Multiplied(a, b), [.. meanOfA.SelectMany(ofA => meanOfB.Select(ofB => ofA * ofB))])
{
    public static DoseProducts Of(Matrix a, BlockColumns b, double[] mass, Compute compute) =>
        new(a, b, compute.Cross(a, mass), new TallMatrix(b, Vectors.Indices(a.Rows), compute).Cross(mass));

    /// <summary>An orthonormal basis of 1, D and so on, up to that power.</summary>
    public static Matrix Powers(double[] dose, int moments, double[] mass, Compute compute)
    {
        // The powers of a dose that is far from zero would be all but aliased.
        double mean = Vectors.Dot(dose, mass);
        double[] centred = Array.ConvertAll(dose, value => value - mean);
        Matrix powers = Matrix.Uninitialized(dose.Length, moments + 1);
        powers.Column(0).Fill(1);
        for (int j = 1; j <= moments; j++)
        {
            Vectors.Multiply(powers.Column(j - 1), centred, powers.Column(j));
        }

        return Basis.Of(powers, mass, compute).Columns;
    }

    public override double[] Shares(double[] gamma, Compute compute)
    {
        Matrix table = Matrix.Over(gamma, b.Count, a.Columns);
        double[] shares = new TallMatrix(b, Vectors.Indices(a.Rows), compute).Times(compute.Times(table, meanOfA));
        Vectors.AddTo(shares, compute.Times(a, compute.Cross(table, meanOfB)), 1);
        return shares;
    }

    private sealed class Multiplied(Matrix a, BlockColumns b) : BlockColumns(a.Columns * b.Count)
    {
        public override void Fill(ReadOnlySpan<int> rows, Matrix block, VectorLoops loops)
        {
            using var scratch = new Scratchpad(1, rows.Length, a.Columns);
            Matrix ofDose = scratch.Matrices[0];
            a.CopyRows(rows, ofDose);

            // B waits in the place of the first products, so those are made last.
            b.Fill(rows, block.ColumnRange(0, b.Count), loops);
            for (int j = a.Columns - 1; j >= 0; j--)
            {
                for (int k = 0; k < b.Count; k++)
                {
                    Vectors.Multiply(ofDose.Column(j), block.Column(k), block.Column((j * b.Count) + k));
                }
            }
        }
    }
}
