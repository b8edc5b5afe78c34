namespace Ips.Runtime.Imputation;

/// <summary>One column of one variable of a term.</summary>
/// <param name="Values">Its value in each row. Those in gaps are never read.</param>
/// <param name="Follows">The incomplete column that it is made from, or null.</param>
internal sealed record Multiplicand(double[] Values, int? Follows);

/// <summary>A column of the imputation's design. The intercept is the product of no parts.</summary>
internal sealed record Predictor(Multiplicand[] Parts)
{
    public Predictor Times(Multiplicand part) => new([.. Parts, part]);

    public bool Uses(int column) => Array.Exists(Parts, part => part.Follows == column);

    /// <summary>Its value in a row, given the row whose value each cell of each incomplete column now has.</summary>
    public double At(int row, int[][] donors)
    {
        double product = 1;
        foreach (Multiplicand part in Parts)
        {
            product *= part.Values[part.Follows is int column ? donors[column][row] : row];
        }

        return product;
    }
}
