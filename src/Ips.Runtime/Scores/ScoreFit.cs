using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A fitted score, by any method.</summary>
internal sealed class ScoreFit
{
    private readonly Matrix? influence;

    private ScoreFit(Likelihood start, Solution solution, ScoreOptions options, bool withErrors, Compute compute)
    {
        influence = withErrors ? solution.Influence() : null;

        // The solution's own function would keep the kernel alive.
        Solution = solution with { Influence = () => Influence };
        (Options, SeparatingDirections) = (options, start.SeparatingDirections);
        Values = start.Model.At(solution.Coefficients, compute);
        Coefficients = compute.Times(start.Model.Basis.Transform, solution.Coefficients);
    }

    public ScoreOptions Options { get; }

    public Solution Solution { get; }

    public ScoreValues Values { get; }

    public Sample Sample => Values.Model.Sample;

    /// <summary>One for each column of the design, 0 for those that were dropped.</summary>
    public double[] Coefficients { get; }

    /// <summary>The design's columns that are not aliased.</summary>
    public required int[] Kept { get; init; }

    /// <summary>The columns of <c>balance=</c>, or of the design, that are neither constant nor aliased.</summary>
    public required int[] Balanced { get; init; }

    public IReadOnlyList<double[]> SeparatingDirections { get; }

    public bool Converged => Solution.Ending == Ending.Converged;

    /// <summary>The influence function of the whitened coefficients.</summary>
    public Matrix Influence =>
        influence ?? throw new InvalidOperationException("This fit was made without standard errors.");

    /// <summary>The population of the model's own weights.</summary>
    public Population Population =>
        Sample.Instrument is not null ? Population.Compliers
        : Options.TargetsTreated ? Population.Treated
        : Population.Everyone;

    public static ScoreFit Of(
        Sample sample,
        ScoreOptions options,
        KernelCache kernels,
        bool withErrors,
        Compute compute
    )
    {
        if (Vectors.Where(sample.Count, i => sample.Mass[i] > 0).Select(i => sample.Modelled[i]).Distinct().Count() < 2)
        {
            throw new IpsException(
                "One arm has no rows with a positive sampling weight, so there is nothing to compare."
            );
        }

        Basis basis = Basis.Of(sample.Design, sample.Mass, compute);
        int[] balanced = BalancedColumns(sample, basis, compute);
        Solution solution;
        Likelihood start = Likelihood.Maximise(sample, basis, options.Link, compute);
        if (options.Method == "mle" || start.Model.Columns.Columns == 0)
        {
            solution = start.Solution;
        }
        else if (options.Method == "ips")
        {
            KernelFamily family =
                balanced.Length > 0 ? Family(sample, balanced, options, kernels) : throw NothingToBalance();
            solution = IntegratedScore.Fit(start, options, family, compute);
        }
        else
        {
            solution = BalancingScore.Fit(start, options.TargetsTreated, options.Method == "cbps_over", compute);
        }

        return new ScoreFit(start, solution, options, withErrors, compute) { Kept = basis.Kept, Balanced = balanced };
    }

    public static IpsException NothingToBalance() =>
        new("IPS has no covariate to balance. Add one, or use method=mle for a score that is the same on every row.");

    /// <summary>The kernels of a weight function on this model's rows and balance columns.</summary>
    public KernelFamily Family(ScoreOptions options, KernelCache kernels) => Family(Sample, Balanced, options, kernels);

    /// <summary>False for a coefficient that separation sends to infinity, or leaves undetermined.</summary>
    public bool IsFinite(int column) =>
        !SeparatingDirections.Any(escape => Pull(escape, column) > Likelihood.Moved)
        && Values.Model.Basis.Kept.Contains(column);

    public double[] StandardErrors(Compute compute)
    {
        Matrix byColumn = compute.Times(Influence, Values.Model.Basis.Transform.Transpose());
        return Vectors.Build(byColumn.Columns, j => Sample.Clusters.StandardError(byColumn.Column(j), Sample.Mass));
    }

    /// <summary>Scores for other rows of the same design.</summary>
    public double[] Predict(Matrix design, Compute compute)
    {
        double[] index = compute.Times(design, Coefficients);
        foreach (double[] moves in SeparatingDirections.Reverse().Select(escape => compute.Times(design, escape)))
        {
            index = Vectors.Build(index.Length, i =>
                Math.Abs(moves[i]) > Likelihood.Moved ? moves[i] * double.PositiveInfinity : index[i]
            );
        }

        return Array.ConvertAll(index, Options.Link.Probability);
    }

    private static KernelFamily Family(Sample sample, int[] balanced, ScoreOptions options, KernelCache kernels) =>
        kernels.Get(
            options.Weight,
            (sample.Balance ?? sample.Design).TakeColumns(balanced),
            sample.Mass,
            options.Standardize,
            sample.Modelled
        );

    private static int[] BalancedColumns(Sample sample, Basis basis, Compute compute)
    {
        Matrix columns = sample.Balance ?? sample.Design;
        int[] kept = sample.Balance is null ? basis.Kept : Basis.Of(columns, sample.Mass, compute).Kept;
        return Array.FindAll(kept, j =>
            Descriptive.Moments(columns.Column(j), sample.Mass) is var (mean, variance)
            && Math.Sqrt(variance) > 1e-10 * Math.Abs(mean)
        );
    }

    private double Pull(double[] escape, int column) =>
        Math.Abs(escape[column]) * Sample.Design.Column(column).ToArray().Max(Math.Abs);
}
