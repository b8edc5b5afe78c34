using Ips.Runtime.Expressions;
using Ips.Runtime.Imputation;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Imputation;

/// <summary>Tables with gaps, and short ways to fill them.</summary>
internal static class Gappy
{
    public static ImputationPlan Plan(string terms, Table table, Warn? warn = null) =>
        new(ModelSpec.Parse($"left ~ {terms}").Right, new Scope { Table = table, Warn = warn ?? ((_, _) => { }) });

    public static Table[] Impute(string terms, Table table, int copies = 5, long seed = 1, int threads = 1) =>
        Plan(terms, table).Impute(copies, seed, new Compute(threads, default));

    /// <summary>x and z are standard normal, and y = x + noise. x is more often missing where y is high.</summary>
    public static Table Linear(int rows, long seed = 1)
    {
        var random = new RandomStream(seed, RandomPurpose.Data);
        double[] x = Vectors.Build(rows, _ => random.Normal());
        double[] y = Vectors.Build(rows, i => x[i] + random.Normal());
        return new Table(rows)
            .With("x", x.Select((value, i) => random.Uniform() < (y[i] > 0.5 ? 0.6 : 0.1) ? double.NaN : value))
            .With("y", y)
            .With("z", Vectors.Build(rows, _ => random.Normal()));
    }

    /// <summary>The same with a category, grade, that rises with y and is more often missing where y is high.</summary>
    public static Table Graded(int rows, out string[] grades)
    {
        Table table = Linear(rows);
        IReadOnlyList<double> y = table["y"];
        var random = new RandomStream(2, RandomPurpose.Data);
        grades =
        [
            .. y.Select(value =>
                (value + random.Normal()) switch
                {
                    < -1 => "low",
                    < 1 => "mid",
                    _ => "high",
                }
            ),
        ];
        return table.With(
            "grade",
            grades.Select((grade, i) => random.Uniform() < (y[i] > 0 ? 0.6 : 0.1) ? null : grade)
        );
    }

    public static Table WithGaps(this Table table, string name, Func<int, bool> isGap) =>
        table.With(
            name,
            table.Find(name)!.Take([.. Enumerable.Range(0, table.RowCount).Select(i => isGap(i) ? -1 : i)])
        );

    public static Table With(this Table table, string name, Func<int, double> value) =>
        table.With(name, Vectors.Build(table.RowCount, value));
}
