using Ips.Runtime.Events;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Tests.Events;

/// <summary>All that a fit or a curve needs. The design's first column is the intercept.</summary>
internal sealed record Study(Matrix Design, FollowUp FollowUp, double[] Weights)
{
    public static Compute Serial { get; } = new(1, default);

    public int[]? Strata { get; init; }

    public double[]? Offset { get; init; }

    public bool Efron { get; init; }

    public int Count => Weights.Length;

    /// <summary>
    /// Whole times from 0 to 9, with events at 0, and weights of which a tenth are 0. Words add "entry" (two waves with
    /// nobody at risk between them), "competing", "strata", "offset" and "efron", or make it "unweighted" or "distinct".
    /// </summary>
    public static Study Awkward(string words, int count = 90)
    {
        var random = new RandomStream(20, RandomPurpose.Data);
        double[] Draw(Func<int, double> value) => Vectors.Build(count, value);
        bool Has(string word) => words.Split(' ').Contains(word);

        double[] treated = Draw(_ => random.Below(2)),
            size = Draw(i => 50 + 10 * random.Normal() + 4 * treated[i]),
            latent = Draw(i => -6 * Math.Log(random.Uniform()) / Math.Exp(0.5 * treated[i] + 0.02 * (size[i] - 50))),
            status = Draw(i => latent[i] >= 9 ? 0 : (random.Below(4) + 1) % 3),
            weights = Draw(i => i % 10 == 3 ? 0 : Math.Exp(0.5 * random.Normal())),
            offset = Draw(_ => 0.3 * random.Normal()),
            late = Draw(_ => random.Uniform()),
            time = Draw(i => Math.Min(9, Has("distinct") ? latent[i] : Math.Floor(latent[i])));
        double[]? entry = null;
        if (Has("entry"))
        {
            entry = Draw(i => 20 * (i % 2) + Math.Floor(late[i] * late[i] * time[i]));
            time = Draw(i => 20 * (i % 2) + time[i] + 1);
        }

        double[]? competing = Has("competing") ? Draw(i => status[i] == 2 ? 1 : 0) : null;
        return new Study(
            Matrix.FromColumns(count, [Draw(_ => 1), treated, size]),
            new FollowUp(entry, time, Draw(i => status[i] == 1 ? 1 : 0), competing),
            Has("unweighted") ? Draw(_ => 1) : weights
        )
        {
            Strata = Has("strata") ? [.. Enumerable.Range(0, count).Select(i => i % 3)] : null,
            Offset = Has("offset") ? offset : null,
            Efron = Has("efron"),
        };
    }

    public CoxFit Fit(Compute? compute = null) =>
        new(
            new Regressors(Design, [.. Enumerable.Range(0, Design.Columns).Select(j => $"x{j}")]),
            FollowUp,
            Strata,
            Efron,
            Offset,
            Weights,
            compute ?? Serial
        );

    public IncidenceCurve Curve() => new(FollowUp, Weights);

    public Study Take(int[] rows) =>
        new(Design.TakeRows(rows), FollowUp.Take(rows), Vectors.Take(Weights, rows))
        {
            Strata = Strata is null ? null : Vectors.Take(Strata, rows),
            Offset = Offset is null ? null : Vectors.Take(Offset, rows),
            Efron = Efron,
        };

    /// <summary>Each row as two start-stop rows that meet at a whole time where they can. Row i becomes i and i + n.</summary>
    public Study Split()
    {
        Study twice = Take([.. Vectors.Indices(Count), .. Vectors.Indices(Count)]);
        (double[] entry, double[] time) = (FollowUp.Entry!, FollowUp.Time);
        double[] cuts = Vectors.Build(Count, i =>
            time[i] - entry[i] >= 2 ? Math.Floor((entry[i] + time[i]) / 2) : (entry[i] + time[i]) / 2
        );
        double[] none = new double[Count];
        double[]? competing = FollowUp.Competing is null ? null : [.. none, .. FollowUp.Competing];
        return twice with
        {
            FollowUp = new FollowUp([.. entry, .. cuts], [.. cuts, .. time], [.. none, .. FollowUp.Event], competing),
        };
    }

    /// <summary>Central differences of some numbers in each positive weight, with a column for each number.</summary>
    public Matrix Differences(Func<Study, double[]> numbers)
    {
        const double Step = 1e-5;
        double[] Moved(int row, double by) =>
            numbers(this with { Weights = Vectors.Build(Count, i => Weights[i] + (i == row ? by : 0)) });

        var slopes = new Matrix(Count, numbers(this).Length);
        foreach (int row in Vectors.Where(Count, i => Weights[i] > 0))
        {
            (double[] up, double[] down) = (Moved(row, Step), Moved(row, -Step));
            for (int j = 0; j < up.Length; j++)
            {
                slopes[row, j] = (up[j] - down[j]) / (2 * Step);
            }
        }

        return slopes;
    }

    /// <summary>The robust errors √Σ (W g)², with R's divisor.</summary>
    public double[] Errors(Matrix influence) =>
        Vectors.Build(influence.Columns, j => Vectors.Norm(Vectors.Times(Weights, influence.Column(j))));
}
