namespace Ips.Trees;

/// <summary>A training row, with what the trees so far leave of its residual.</summary>
internal readonly record struct Example(int Row, double Residual, double Weight)
{
    public Totals Totals => new(Weight * Residual, Weight, 1);
}
