using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;

namespace Ips.Runtime.Events;

/// <summary>
/// Cox's score at one γ: U(g) = Σ_s g_s (W_s A_s − w̄_s Ā_s) over events s, where Ā_s is the mean of A in the risk set,
/// under c_is W_i r_i and r = e^(A'γ + offset). The fit has g = 1, and the check of proportional hazards a function of
/// time.
/// </summary>
internal sealed class CoxEquations : IEquations
{
    /// <summary>
    /// The least that a risk set may sum to, in units of its event's weight and the block's largest r. Under it the
    /// hazard
    /// would overflow, or with entries a <see cref="Tally"/> would keep too few digits.
    /// </summary>
    private const double LeastTotal = 1e-250,
        LeastTotalWithEntries = 1e-24;

    private readonly RiskSets sets;
    private readonly Matrix columns;
    private readonly Compute compute;

    /// <summary>r and W r, for each row.</summary>
    private readonly double[] risk,
        weightedRisk;

    /// <summary>Each event's step in the baseline hazard: dΛ_s = w̄_s / Σ_i c_is W_i r_i.</summary>
    private readonly double[] jumps;

    /// <summary>Ā, with a row for each event.</summary>
    private readonly Matrix means;

    public CoxEquations(RiskSets sets, Matrix columns, double[]? offset, double[] at, Compute compute)
    {
        (this.sets, this.columns, this.compute) = (sets, columns, compute);
        risk = compute.Times(columns, at);
        if (offset is not null)
        {
            Vectors.AddTo(risk, offset, 1);
        }

        Exponentiate(risk, sets);
        weightedRisk = Vectors.Times(sets.Cohort.Weights, risk);
        double[] totals = Totals(weightedRisk, sets);
        jumps = Vectors.Build(totals.Length, s => sets.EventWeights[s] / totals[s]);
        means = Matrix.Uninitialized(totals.Length, columns.Columns);
        Score = new double[columns.Columns];
        compute.Columns(columns, j =>
        {
            using var scratch = new Scratchpad(1, columns.Rows, 1);
            Span<double> products = scratch.Matrices[0].Column(0),
                mean = means.Column(j);
            Vectors.Multiply(weightedRisk, columns.Column(j), products);
            sets.SumOverRows(products, mean);
            Tally score = default;
            for (int s = 0; s < mean.Length; s++)
            {
                mean[s] /= totals[s];
                score.Add(Schoenfeld(s, j));
            }

            Score[j] = score.Value;
        });
    }

    public double[] Score { get; }

    /// <summary>∂U(1)/∂W, which the coefficients and the check both need.</summary>
    public Matrix Residuals => field ??= ResidualsWith(Vectors.Filled(jumps.Length, 1));

    public double[] ScoreWith(double[] g) =>
        Vectors.Build(columns.Columns, j => Vectors.Dot(g, Vectors.Build(g.Length, s => Schoenfeld(s, j))));

    public Arrowhead Information() => new(Information(jumps, sets.EventWeights), compute.Unwatched);

    /// <summary>H(g) = −∂U(g)/∂γ' = Σ_i W r (Σ_s c g dΛ) A A' − Σ_s g w̄ Ā Ā'.</summary>
    public Matrix Information(double[] g) => Information(Vectors.Times(g, jumps), Vectors.Times(g, sets.EventWeights));

    /// <summary>
    /// ∂U(g)/∂W at fixed γ and g: the score residuals E g (A − Ā) − r Σ_s c g (A − Ā_s) dΛ_s, and what the shares c owe
    /// to the weights. Tied events have one g, and each is set against the mean of their Ā.
    /// </summary>
    public Matrix ResidualsWith(double[] g)
    {
        double[] steps = Vectors.Times(g, jumps),
            hazard = sets.SumOverEvents(steps);
        Matrix residuals = Matrix.Uninitialized(columns.Rows, columns.Columns);
        compute.Columns(columns, j =>
        {
            Span<double> a = columns.Column(j),
                residual = residuals.Column(j);
            double[] meanSteps = Vectors.Times(steps, means.Column(j)),
                meanHazard = sets.SumOverEvents(meanSteps);
            for (int i = 0; i < a.Length; i++)
            {
                residual[i] = risk[i] * (meanHazard[i] - a[i] * hazard[i]);
            }

            double[] expected = sets.MeanOverTies(means.Column(j));
            for (int s = 0; s < expected.Length; s++)
            {
                int row = sets.Events[s];
                residual[row] += g[s] * (a[row] - expected[s]);
            }

            Vectors.Multiply(weightedRisk, a, meanHazard);
            sets.AddInfluenceOfShares(residual, meanHazard, steps, -1);
            sets.AddInfluenceOfShares(residual, weightedRisk, meanSteps, 1);
        });
        return residuals;
    }

    /// <summary>
    /// Each row's share of the information: W r Σ_s c (A − Ā_s)' H⁻¹ (A − Ā_s) dΛ_s. They add up to the number of
    /// terms.
    /// </summary>
    public double[] Leverages(Matrix inverse)
    {
        // On these axes H is the identity, so the quadratic form is a sum of squares.
        Matrix axes = new Spectrum(inverse).Root(1),
            rows = compute.Times(columns, axes),
            centres = compute.Times(means, axes);
        double[] hazard = sets.SumOverEvents(jumps),
            squares = new double[jumps.Length],
            leverages = new double[hazard.Length];
        for (int j = 0; j < axes.Columns; j++)
        {
            Span<double> a = rows.Column(j);
            double[] meanSteps = Vectors.Times(jumps, centres.Column(j)),
                meanHazard = sets.SumOverEvents(meanSteps);
            Vectors.AddProducts(squares, meanSteps, centres.Column(j));
            for (int i = 0; i < a.Length; i++)
            {
                leverages[i] += a[i] * (a[i] * hazard[i] - 2 * meanHazard[i]);
            }
        }

        Vectors.AddTo(leverages, sets.SumOverEvents(squares), 1);
        Vectors.Multiply(leverages, weightedRisk, leverages);
        return leverages;
    }

    /// <summary>Only ratios of r within a block matter, so its largest is made 1 and none overflows.</summary>
    private static void Exponentiate(double[] index, RiskSets sets)
    {
        int[] blocks = sets.Blocks;
        double[] largest = Vectors.Filled(sets.BlockCount, double.NegativeInfinity);
        for (int i = 0; i < index.Length; i++)
        {
            if (blocks[i] >= 0 && index[i] > largest[blocks[i]])
            {
                largest[blocks[i]] = index[i];
            }
        }

        for (int i = 0; i < index.Length; i++)
        {
            index[i] = blocks[i] >= 0 ? Math.Exp(index[i] - largest[blocks[i]]) : 0;
        }
    }

    /// <summary>
    /// Σ_i c_is W_i r_i. One that is too small is NaN, and so is the score, which makes Newton's method step back.
    /// </summary>
    private static double[] Totals(double[] weightedRisk, RiskSets sets)
    {
        double least = sets.Cohort.Entries is null ? LeastTotal : LeastTotalWithEntries;
        double[] totals = new double[sets.Events.Length];
        sets.SumOverRows(weightedRisk, totals);
        for (int s = 0; s < totals.Length; s++)
        {
            totals[s] = totals[s] > least * sets.EventWeights[s] ? totals[s] : double.NaN;
        }

        return totals;
    }

    /// <summary>An event's weighted Schoenfeld residual for one column, W A − w̄ Ā.</summary>
    private double Schoenfeld(int s, int column)
    {
        int row = sets.Events[s];
        return sets.Cohort.Weights[row] * columns[row, column] - sets.EventWeights[s] * means[s, column];
    }

    private Matrix Information(double[] steps, double[] eventWeights)
    {
        double[] expected = sets.SumOverEvents(steps);
        Vectors.Multiply(expected, weightedRisk, expected);
        return compute.WeightedGram(columns, expected).Add(compute.WeightedGram(means, eventWeights), -1);
    }
}
