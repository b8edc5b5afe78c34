using Ips.Runtime.Numerics;

namespace Ips.Runtime.Inference;

/// <summary>
/// For a fixed u, adds to each row's influence what E[u x] owes to the estimates that x was made from. For a
/// function of the score that is l' E[u ∂x/∂β].
/// </summary>
internal delegate void FittedInfluence(double[] u, double[] influence);

/// <summary>
/// The same for a u that is zero but on the influence function's own rows, which are given. Null means all.
/// </summary>
internal delegate void Debts(int[]? rows, double[] u, InfluenceFunction influence);

/// <summary>
/// A number x on each row that may rest on estimates, such as a weight or a prediction. Its arithmetic keeps track
/// of them by the product rule.
/// </summary>
internal sealed record RowVariable(double[] Values, Debts AddDebts)
{
    /// <summary>For a fit that takes a pass over all rows, however few are asked about.</summary>
    public RowVariable(double[] values, FittedInfluence addFitted)
        : this(values, (rows, u, influence) => AddOnAllRows(addFitted, values.Length, rows, u, influence)) { }

    /// <summary>The sample's rows that it has values for. Null means all.</summary>
    public int[]? Rows { get; private init; }

    private int SampleRows { get; init; } = Values.Length;

    public static RowVariable Fixed(double[] values) => new(values, static (_, _, _) => { });

    /// <summary>One estimate on every row.</summary>
    public static RowVariable Constant(Estimate value, double[] mass) =>
        new(Vectors.Filled(mass.Length, value.Value), (u, influence) =>
            Vectors.AddTo(influence, value.Influence, Vectors.Dot(u, mass))
        );

    public static RowVariable operator +(RowVariable a, RowVariable b) => a - b.Times(_ => -1);

    public static RowVariable operator *(RowVariable a, RowVariable b) =>
        a.With(Vectors.Times(a.Values, b.Values), (rows, u, influence) =>
        {
            a.AddDebts(rows, Vectors.Times(u, Vectors.On(b.Values, rows)), influence);
            b.AddDebts(rows, Vectors.Times(u, Vectors.On(a.Values, rows)), influence);
        });

    public static RowVariable operator -(RowVariable a, RowVariable b) =>
        a.With(Vectors.Build(a.Values.Length, i => a.Values[i] - b.Values[i]), (rows, u, influence) =>
        {
            a.AddDebts(rows, u, influence);
            b.AddDebts(rows, Vectors.Scaled(u, -1), influence);
        });

    /// <summary>On some of its rows alone, or with null on all.</summary>
    public RowVariable On(int[]? some) =>
        some is null
            ? this
            : With(Vectors.Take(Values, some), (rows, u, influence) =>
                AddDebts(Vectors.On(some, rows), u, influence)
            ) with
            {
                Rows = Rows is null ? some : Vectors.Take(Rows, some),
            };

    /// <summary>Times a fixed number on each row.</summary>
    public RowVariable Times(Func<int, double> factor)
    {
        double[] Scaled(int[]? rows, double[] x) => Vectors.Build(x.Length, i => factor(rows?[i] ?? i) * x[i]);
        return With(Scaled(null, Values), (rows, u, influence) => AddDebts(rows, Scaled(rows, u), influence));
    }

    /// <summary>Zero on the other rows.</summary>
    public RowVariable Where(Func<int, bool> keep)
    {
        double[] Kept(int[]? rows, double[] x) => Vectors.Build(x.Length, i => keep(rows?[i] ?? i) ? x[i] : 0);
        return With(Kept(null, Values), (rows, u, influence) => AddDebts(rows, Kept(rows, u), influence));
    }

    /// <summary>Zero on the rows that have another label, such as another arm.</summary>
    public RowVariable Where(int[] labels, int label)
    {
        double[] Kept(int[] own, double[] x)
        {
            double[] kept = GC.AllocateUninitializedArray<double>(x.Length);
            for (int i = 0; i < kept.Length; i++)
            {
                // A mask, since a branch on an arm cannot be foreseen.
                long mask = own[i] == label ? -1 : 0;
                kept[i] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(x[i]) & mask);
            }

            return kept;
        }

        return With(Kept(labels, Values), (rows, u, influence) =>
            AddDebts(rows, Kept(Vectors.On(labels, rows), u), influence)
        );
    }

    /// <summary>x / E[x], where E[x] is an estimate too. It is for a variable on all rows.</summary>
    public RowVariable Normalised(double[] mass)
    {
        double mean = Vectors.Dot(Values, mass);
        double[] w = Array.ConvertAll(Values, value => value / mean);
        void AddFitted(double[] u, double average, InfluenceFunction influence)
        {
            AddDebts(null, Array.ConvertAll(u, value => (value - average) / mean), influence);
            for (int i = 0; i < w.Length; i++)
            {
                influence.Own[i] -= average * (w[i] - 1);
            }
        }

        // What is owed to the normalisation alone, for each unit of E[u w].
        var normalisation = new FittedPart(1, average =>
        {
            var influence = new InfluenceFunction(new double[w.Length]);
            AddFitted(new double[w.Length], average[0], influence);
            return influence.Own;
        });
        return new RowVariable(w, (rows, u, influence) =>
        {
            double average = Vectors.Dot(Vectors.Times(Vectors.On(mass, rows), Vectors.On(w, rows)), u);
            if (rows is null)
            {
                AddFitted(u, average, influence);
                return;
            }

            AddDebts(rows, Vectors.Scaled(u, 1 / mean), influence);
            influence.Owe(normalisation, [average]);
        });
    }

    /// <summary>For a variable on all rows: see <see cref="FittedInfluence"/>.</summary>
    public void AddFitted(double[] u, double[] influence) => AddDebts(null, u, new InfluenceFunction(influence));

    /// <summary>The influence of E[x g], for a fixed g with which that mean is zero: x g, and what x owes.</summary>
    public InfluenceFunction InfluenceOf(double[] g)
    {
        var influence = new InfluenceFunction(Vectors.Times(Values, g), Rows, SampleRows);
        AddDebts(null, g, influence);
        return influence;
    }

    private static void AddOnAllRows(
        FittedInfluence add,
        int length,
        int[]? rows,
        double[] u,
        InfluenceFunction influence
    )
    {
        if (rows is null)
        {
            add(u, influence.Own);
            return;
        }

        double[] Owed(double[] factor)
        {
            double[] owed = new double[length];
            add(Vectors.Spread(Vectors.Scaled(u, factor[0]), rows, length), owed);
            return owed;
        }

        influence.Owe(new FittedPart(1, Owed) { IsShared = false }, [1]);
    }

    private RowVariable With(double[] values, Debts debts) => this with { Values = values, AddDebts = debts };
}
