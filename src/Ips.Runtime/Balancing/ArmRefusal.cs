using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>Says why no weights give an arm its target's means, looking for the plainest cause first.</summary>
internal sealed class ArmRefusal
{
    /// <summary>In standard deviations, a gap or a coefficient under this is rounding error.</summary>
    private const double Rounding = 1e-7;

    private const int MostCauses = 3;

    private readonly Covariates x;
    private readonly Tilt failed;
    private readonly Compute compute;

    /// <summary>The design on the arm's rows that have mass.</summary>
    private readonly Matrix own;
    private readonly double[] ownMass;

    /// <summary>The means that e must give. With a floor of 1, they are those of the rows outside the arm.</summary>
    private readonly double[] goal;

    /// <summary>The columns, the one furthest from its goal first.</summary>
    private readonly int[] columns;

    public ArmRefusal(Covariates x, Tilt failed, TargetRows target, Compute compute)
    {
        (this.x, this.failed, this.compute) = (x, failed, compute);
        Arm arm = failed.Arm;
        int[] counted = Vectors.Where(arm.Rows.Length, i => arm.Mass[i] > 0);
        (own, ownMass) = (x.Design.TakeRows(Vectors.Take(arm.Rows, counted)), Vectors.Take(arm.Mass, counted));
        double[] sums = compute.Cross(own, ownMass);
        goal = compute.Cross(x.Design.TakeRows(target.Rows), target.Shares);
        Vectors.AddTo(goal, sums, -arm.Floor);
        Vectors.Scale(goal, 1 / goal[0]);
        columns = [.. x.Varying.OrderByDescending(j => Math.Abs(goal[j] - (sums[j] / sums[0])) / x.Deviation(j))];
    }

    private string Others => failed.Arm.Floor == 0 ? "the target" : "the other rows";

    public IpsException Explain(string arm, string target, IReadOnlyList<string> arms)
    {
        string[] causes = [.. columns.Select(OutOfRange).OfType<string>()];
        string cause = causes.Length > 0 ? string.Join("; ", causes.Take(MostCauses)) : Tied() ?? OutOfReach();
        string more = causes.Length > MostCauses ? $"; and so on for {causes.Length - MostCauses} more" : "";
        return new IpsException(
            $"No weights can give the {arm} arm the means of {target}: {cause}{more}. "
                + "Merge a rare category or leave its rows out with keep, remove the term, "
                + $"{OtherQuestions(arm, arms)}."
        );
    }

    /// <summary>
    /// Of two arms, one that cannot imitate everyone cannot imitate the other either, so only it can be the target.
    /// An instrument's arms, and more than two, take no target.
    /// </summary>
    private static string OtherQuestions(string arm, IReadOnlyList<string> arms) =>
        arms switch
        {
            ["control", "treated"] =>
                $"weight the other arm to this one with target={arm}, or use a score, such as method=ips, "
                    + "with target=overlap",
            [_, _] => "or use a score, such as method=ips",
            _ => "or use a score, such as method=ips, and ato",
        };

    private static string Show(double value) => Wording.Number(value, 4);

    private string List(IEnumerable<int> some) => Wording.List(columns.Intersect(some).Select(j => Name(j)));

    private string Name(int column) => Wording.Quote(x.Names[column]);

    /// <summary>A weighted mean lies between the least and the greatest value.</summary>
    private string? OutOfRange(int column)
    {
        double[] values = own.Column(column).ToArray();
        (double low, double high, double slack) = (values.Min(), values.Max(), Rounding * x.Deviation(column));
        if (goal[column] >= low - slack && goal[column] <= high + slack)
        {
            return null;
        }

        if (low == high && x.IsIndicator(column))
        {
            return $"it lacks a category, since {(low == 0 ? "none" : "every one")} of its rows has {Name(column)}";
        }

        string range =
            low == high ? $"is constant in it, at {Show(low)}" : $"runs from {Show(low)} to {Show(high)} in it";
        return $"{Name(column)} {range}, but averages {Show(goal[column])} in {Others}";
    }

    /// <summary>A column that is a combination of others within the arm stays so under any weights.</summary>
    private string? Tied()
    {
        var basis = Basis.Of(own, ownMass, compute);
        foreach (int column in columns.Except(basis.Kept))
        {
            double[] along = basis.Cross(Vectors.Times(own.Column(column), ownMass), compute),
                recipe = compute.Times(basis.Transform, along);
            double slack = Rounding * x.Deviation(column);
            if (Math.Abs(goal[column] - Vectors.Dot(recipe, goal)) <= slack)
            {
                continue;
            }

            int[] parts = Array.FindAll(columns, j => Math.Abs(recipe[j]) * x.Deviation(j) > slack),
                all = [column, .. parts];
            bool sumToOne = Math.Abs(recipe[0] - 1) < Rounding && parts.All(j => Math.Abs(recipe[j] + 1) < Rounding);
            return sumToOne && all.All(x.IsIndicator)
                ? $"it lacks a category, the one that {List(all)} leave out"
                : $"some combination of {List(all)} is constant in it, and has another mean in {Others}";
        }

        return null;
    }

    private string OutOfReach() =>
        $"its rows overlap too little with {Others} in {List(x.Leading(Matrix.Over(failed.Coefficients), compute))}";
}
