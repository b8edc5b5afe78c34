using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// The value of <c>sampling=</c> on a table. Rows of weight 0 are left out before anything else is computed.
/// </summary>
internal sealed class SamplingWeights
{
    private readonly Expression expression;

    /// <summary>On <see cref="Rows"/>.</summary>
    private readonly double[] weights;

    public SamplingWeights(Expression expression, Scope scope)
    {
        this.expression = expression;
        double[] all = scope.Numbers(expression, "sampling=");
        int[] kept = Vectors.Where(all.Length, row => all[row] != 0);
        if (kept.Length == 0 && all.Length > 0)
        {
            throw new IpsException(
                $"The sampling weight {expression} is zero in every row, "
                    + $"from row {Wording.Count(scope.Table!.RowNumber(0))} on. "
                    + "Check that it is the right column.",
                expression.Location
            );
        }

        (Rows, weights, Zeros) = (scope.Table!.Take(kept), Vectors.Take(all, kept), all.Length - kept.Length);
    }

    public Table Rows { get; }

    public int Zeros { get; }

    /// <summary>
    /// The weights of some of <see cref="Rows"/>, over their sum. A missing one is refused, not dropped.
    /// </summary>
    public double[] Mass(int[] rows)
    {
        int[] bad = Array.FindAll(rows, row => !(weights[row] > 0 && double.IsFinite(weights[row])));
        if (bad.Length > 0)
        {
            string Example(int row) =>
                $"row {Wording.Count(Rows.RowNumber(row))} has "
                + $"{(double.IsNaN(weights[row]) ? "none" : Wording.Number(weights[row]))}";

            throw new IpsException(
                $"The sampling weight {expression} is missing, "
                    + $"negative or infinite in {Wording.Count(bad.Length, "row")}: "
                    + $"{Wording.List(bad.Take(3).Select(Example))}. Correct them, "
                    + $"or leave them out with keep {expression} >= 0.",
                expression.Location
            );
        }

        double largest = rows.Max(row => weights[row]);
        double[] mass = Array.ConvertAll(rows, row => weights[row] / largest);
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        return mass;
    }
}
