using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>One copy's chain: a random fill, and then rounds that draw each column again, given the others.</summary>
internal sealed class ChainedEquations
{
    public const int Rounds = 10;

    /// <summary>A spread under this share of a column's mean is rounding error.</summary>
    private const double Rounding = 1e-11;

    private readonly Target[] targets;
    private readonly Predictor[] predictors;
    private readonly RandomStream random;
    private readonly Compute compute;
    private readonly Matrix design;

    /// <summary>Each category's last fit, from which the next one needs few steps.</summary>
    private readonly MultinomialLogit?[] logits;

    public ChainedEquations(Target[] targets, Predictor[] predictors, int rows, RandomStream random, Compute compute)
    {
        (this.targets, this.predictors, this.random, this.compute) = (targets, predictors, random, compute);
        logits = new MultinomialLogit?[targets.Length];
        Donors = Array.ConvertAll(targets, target => RandomFill(target, rows, random));
        design = Matrix.Uninitialized(rows, predictors.Length);
        Refresh(Vectors.Indices(predictors.Length), Vectors.Indices(rows));
    }

    /// <summary>For each target and row, the observed row whose value it has. An observed row has its own.</summary>
    public int[][] Donors { get; }

    public static int[] RandomFill(Target target, int rows, RandomStream random)
    {
        int[] donors = Vectors.Indices(rows);
        foreach (int row in target.Gaps)
        {
            donors[row] = target.Observed[random.Below(target.Observed.Length)];
        }

        return donors;
    }

    public void Round()
    {
        for (int column = 0; column < targets.Length; column++)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            Redraw(column);
        }
    }

    /// <summary>Centres and scales a predictor as its observed rows say, so that a ridge treats all alike.</summary>
    private static void Standardise(Span<double> observed, Span<double> missing)
    {
        double mean = Vectors.Sum(observed) / observed.Length;
        Vectors.Shift(observed, -mean);
        Vectors.Shift(missing, -mean);

        double spread = Vectors.Norm(observed) / Math.Sqrt(observed.Length);
        double scale = spread > Rounding * Math.Abs(mean) ? 1 / spread : 0;
        Vectors.Scale(observed, scale);
        Vectors.Scale(missing, scale);
    }

    private void Redraw(int column)
    {
        Target target = targets[column];
        int[] others = Vectors.Where(predictors.Length, j => !predictors[j].Uses(column));
        using var room = new Scratchpad(1, design.Rows, others.Length);
        Matrix observed = room.Matrices[0].RowRange(0, target.Observed.Length);
        Matrix missing = room.Matrices[0].RowRange(observed.Rows, target.Gaps.Length);
        for (int j = 0; j < others.Length; j++)
        {
            Matrix predictor = design.ColumnRange(others[j], 1);
            predictor.CopyRows(target.Observed, observed.ColumnRange(j, 1));
            predictor.CopyRows(target.Gaps, missing.ColumnRange(j, 1));
            bool isIntercept = j == 0;
            if (!isIntercept)
            {
                Standardise(observed.Column(j), missing.Column(j));
            }
        }

        int[] chosen = target.Codes is null
            ? MeanMatching.Draw(observed, target.Values, missing, random, compute)
            : DrawCategory(column, observed, missing);
        for (int gap = 0; gap < chosen.Length; gap++)
        {
            Donors[column][target.Gaps[gap]] = target.Observed[chosen[gap]];
        }

        Refresh(Vectors.Where(predictors.Length, j => predictors[j].Uses(column)), target.Gaps);
    }

    private int[] DrawCategory(int column, Matrix observed, Matrix missing)
    {
        Target target = targets[column];
        if (target.LevelDonors.Length == 1)
        {
            return new int[missing.Rows];
        }

        // The bootstrap sample, as its distinct rows and how often each was drawn.
        double[] times = new double[observed.Rows];
        for (int draw = 0; draw < times.Length; draw++)
        {
            times[random.Below(times.Length)]++;
        }

        int[] drawn = Vectors.Where(times.Length, row => times[row] > 0);
        using var sample = new Scratchpad(1, drawn.Length, observed.Columns);
        observed.CopyRows(drawn, sample.Matrices[0]);

        MultinomialLogit logit = logits[column] ??= new(observed.Columns, target.LevelDonors.Length, compute);
        logit.Fit(sample.Matrices[0], Vectors.Take(target.Codes!, drawn), Vectors.Take(times, drawn));
        return Vectors.Take(target.LevelDonors, logit.Draw(missing, random));
    }

    private void Refresh(int[] columns, int[] rows)
    {
        foreach (int j in columns)
        {
            Span<double> values = design.Column(j);
            foreach (int row in rows)
            {
                values[row] = predictors[j].At(row, Donors);
            }
        }
    }
}
