using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// For a fixed u, adds to each row's influence what E[u x] owes to the estimates that x was made from. For a function
/// of the score that is l' E[u ∂x/∂β].
/// </summary>
internal delegate void FittedInfluence(double[] u, double[] influence);

/// <summary>
/// A number x on each row that may rest on estimates, such as a weight or a prediction. Its arithmetic keeps track of
/// them by the product rule.
/// </summary>
internal sealed record RowVariable(double[] Values, FittedInfluence AddFitted)
{
    public static RowVariable Fixed(double[] values) => new(values, static (_, _) => { });

    /// <summary>One estimate on every row.</summary>
    public static RowVariable Constant(Estimate value, double[] mass) =>
        new(Vectors.Filled(mass.Length, value.Value), (u, influence) =>
            Vectors.AddTo(influence, value.Influence, Vectors.Dot(u, mass))
        );

    public static RowVariable operator +(RowVariable a, RowVariable b) => a - b.Times(_ => -1);

    public static RowVariable operator *(RowVariable a, RowVariable b) =>
        new(Vectors.Times(a.Values, b.Values), (u, influence) =>
        {
            a.AddFitted(Vectors.Times(u, b.Values), influence);
            b.AddFitted(Vectors.Times(u, a.Values), influence);
        });

    public static RowVariable operator -(RowVariable a, RowVariable b) =>
        new(Vectors.Build(a.Values.Length, i => a.Values[i] - b.Values[i]), (u, influence) =>
        {
            a.AddFitted(u, influence);
            b.AddFitted(Array.ConvertAll(u, value => -value), influence);
        });

    /// <summary>Times a fixed number on each row.</summary>
    public RowVariable Times(Func<int, double> factor)
    {
        double[] Scaled(double[] x) => Vectors.Build(x.Length, i => factor(i) * x[i]);

        return new RowVariable(Scaled(Values), (u, influence) => AddFitted(Scaled(u), influence));
    }

    /// <summary>Zero on the other rows.</summary>
    public RowVariable Where(Func<int, bool> keep)
    {
        double[] Kept(double[] x) => Vectors.Build(x.Length, i => keep(i) ? x[i] : 0);

        return new RowVariable(Kept(Values), (u, influence) => AddFitted(Kept(u), influence));
    }

    /// <summary>x / E[x], where E[x] is an estimate too.</summary>
    public RowVariable Normalised(double[] mass)
    {
        double mean = Vectors.Dot(Values, mass);
        double[] w = Array.ConvertAll(Values, value => value / mean);
        return new RowVariable(w, (u, influence) =>
        {
            double average = Vectors.Dot(Vectors.Times(mass, w), u);
            AddFitted(Array.ConvertAll(u, value => (value - average) / mean), influence);
            for (int i = 0; i < w.Length; i++)
            {
                influence[i] -= average * (w[i] - 1);
            }
        });
    }

    /// <summary>The influence of E[x g], for a fixed g with which that mean is zero: x g, and what x owes.</summary>
    public double[] InfluenceOf(double[] g)
    {
        double[] influence = Vectors.Times(Values, g);
        AddFitted(g, influence);
        return influence;
    }
}
