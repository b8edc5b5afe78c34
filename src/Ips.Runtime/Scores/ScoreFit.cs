using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>A fitted score, by any method.</summary>
internal sealed class ScoreFit
{
    private readonly CoefficientInfluence? influence;
    private readonly FittedPart coefficients;

    /// <summary>The maximum-likelihood coefficients of the design, if they are all finite.</summary>
    private readonly Matrix? likelihoodOnDesign;

    private ScoreFit(Likelihood start, Solution solution, ScoreOptions options, bool withErrors, Compute compute)
    {
        influence = withErrors ? solution.Influence() : null;
        Compute later = compute.Unwatched;
        coefficients = new FittedPart(start.Model.Width, gradient => Influence.Times(gradient, later));
        likelihoodOnDesign =
            start.SeparatingDirections.Count == 0 ? start.Model.OnDesign(start.Solution.Coefficients, compute) : null;
        (Solution, Options) = (solution.WithoutInfluence(), options);
        Values = start.Model.At(solution.Coefficients, compute);
        Equation = new ScoreEquation(
            options.Link,
            start.Model.OnDesign(solution.Coefficients, compute),
            start.SeparatingDirections
        );
    }

    public ScoreOptions Options { get; }

    public Solution Solution { get; }

    public ScoreValues Values { get; }

    public ScoreEquation Equation { get; }

    public Sample Sample => Values.Model.Sample;

    public required UsableColumns Columns { get; init; }

    public int[] Kept => Columns.Kept;

    /// <summary>
    /// With the choices that it made, for a bootstrap draw. Only a large sample's draws start from its answer, since a
    /// small one's could then end in another local minimum.
    /// </summary>
    public ScoreOptions OptionsOfDraw =>
        Options with
        {
            Size = Solution.Approximation?.Size,
            Exact = Solution.Approximation is null,

            Lead =
                Solution is { Approximation: not null, Ending: Ending.Converged, Boundary: [] }
                && likelihoodOnDesign is { } start
                    ? new Matrix(start.Rows, start.Columns).Add(Equation.Coefficients).Add(start, -1)
                    : null,
        };

    /// <summary>The figure by which <c>compliers=auto</c> chose, if it had a choice.</summary>
    public double? Prediction { get; private init; }

    public bool Converged => Solution.Ending == Ending.Converged;

    /// <summary>The influence function of the whitened coefficients.</summary>
    public CoefficientInfluence Influence =>
        influence ?? throw new InvalidOperationException("This fit was made without standard errors.");

    /// <summary>
    /// For a bootstrap draw, <paramref name="first"/> is the fit that was drawn from, whose likelihood gives the start.
    /// </summary>
    public static ScoreFit Of(
        Sample sample,
        ScoreOptions options,
        KernelCache kernels,
        bool withErrors,
        Compute compute,
        ScoreFit? first = null
    )
    {
        Basis basis = Basis.Of(sample.Design, sample.Mass, compute);
        var columns = UsableColumns.Of(sample, basis, compute);
        double[]? near = first?.likelihoodOnDesign is { } known ? sample.Whiten(known, basis, compute) : null;
        Likelihood start = Likelihood.Maximise(sample, basis, options.Link, compute, near);
        double? prediction = null;
        if (sample.Instrument is not null && options.Compliers == ComplierWeights.Auto)
        {
            prediction = options.IsIntegrated ? InstrumentPrediction.Of(start, basis, compute) : null;
            options = options with
            {
                Compliers = prediction < InstrumentPrediction.Least ? ComplierWeights.Wald : ComplierWeights.Kappa,
            };
        }

        Solution solution =
            start.Model.Width == 0
                ? start.Solution
                : options.Solver(start, options, () => columns.Kernels(sample, options, kernels), compute);
        return new ScoreFit(start, solution, options, withErrors, compute)
        {
            Columns = columns,
            Prediction = prediction,
        };
    }

    /// <summary>A function of the score on every row, with what it owes to the fit.</summary>
    public RowVariable Variable(RowFormula formula, Compute compute) =>
        Variable(ScoreFunction.Of(Values, formula, compute), compute);

    public RowVariable Variable(ScoreFunction function, Compute compute)
    {
        Compute later = compute.Unwatched;
        return new RowVariable(function.Values, (rows, u, influence) =>
        {
            double[] Slopes(int j) => Vectors.Times(u, Vectors.On(function.Slopes[j], rows));
            influence.Owe(coefficients, Values.Model.Gradient(rows, Slopes, later));
        });
    }

    /// <summary>Whether separation sends a column's coefficient to infinity, or leaves it undetermined.</summary>
    public bool IsSeparated(int column) =>
        Array.BinarySearch(Values.Model.Basis.Kept, column) < 0
        || Equation.SeparatingDirections.Any(direction => Reach(direction[column], column) > Likelihood.Moved);

    /// <summary>Whether a coefficient has no finite value because the minimum lies on a boundary.</summary>
    public bool IsOnBoundary(int column, int index, Compute compute) =>
        Solution.Boundary.Any(direction =>
            Reach(Values.Model.OnDesign(direction, compute)[column, index], column) > 0.01
        );

    /// <summary>The standard errors of one index's coefficients, for each column of the design.</summary>
    public double[] StandardErrors(int index, Compute compute)
    {
        Basis basis = Values.Model.Basis;
        return Vectors.Spread(
            Influence.StandardErrors(basis, index, Sample.Sampling, compute),
            basis.Kept,
            Sample.Design.Columns
        );
    }

    /// <summary>The most that a change in a column's coefficient moves any row.</summary>
    private double Reach(double change, int column) => Math.Abs(change) * Sample.Design.Largest(column);
}
