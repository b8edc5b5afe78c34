using Ips.Runtime.Numerics;

namespace Ips.Runtime.Regressions;

/// <summary>Cox's model with Breslow's ties. It solves Σ weight × E (A − Ā(T)) = 0, Ā being the risk set's mean.</summary>
internal sealed class Cox : IRegressionFit
{
    private const string Model = "the Cox model";

    /// <summary>The rows that have weight, latest time first. The next four are in this order.</summary>
    private readonly int[] rows;
    private readonly double[] times,
        events,
        weights;
    private readonly Matrix columns;

    private readonly int rowCount;
    private readonly Compute compute;
    private readonly Equations solved;

    /// <summary>H⁻¹, times what takes whitened coefficients to the design's.</summary>
    private readonly Matrix solver;

    /// <summary>The first column must be the intercept. It only centres the others, and has no coefficient.</summary>
    public Cox(Regressors terms, double[] times, double[] events, double[] weights, Compute compute)
    {
        (rowCount, this.compute) = (times.Length, compute);
        Basis basis = terms.Whiten(weights, Model, compute);
        int width = basis.Kept.Length - 1;
        rows = Vectors.Where(rowCount, i => weights[i] > 0);
        Array.Sort(Array.ConvertAll(rows, i => -times[i]), rows);
        (this.times, this.events, this.weights) = (
            Vectors.Take(times, rows),
            Vectors.Take(events, rows),
            Vectors.Take(weights, rows)
        );
        columns = basis.Columns.ColumnRange(1, width).TakeRows(rows);
        if (!this.events.Contains(1))
        {
            throw new IpsException(
                "No row that has weight has the event, so there is no hazard to model. Check how the event is coded."
            );
        }

        Root<Equations> root = Newton.Solve(at => new Equations(this, at), new double[width], isLinear: false, compute);
        Matrix transform = basis.Transform.RowRange(1, width).ColumnRange(1, width);
        Coefficients = compute.Times(transform, root.At);
        Matrix inverse = root.InverseInformation ?? throw terms.NoRoot([0, .. Coefficients], weights, Model);
        (solved, solver) = (root.Point, compute.Times(inverse, transform.Transpose()));
    }

    public double[] Coefficients { get; }

    public Matrix OwnInfluence()
    {
        Matrix sorted = compute.Times(solved.Residuals(), solver);
        var influence = new Matrix(rowCount, sorted.Columns);
        for (int j = 0; j < sorted.Columns; j++)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                influence[rows[i], j] = sorted[i, j];
            }
        }

        return influence;
    }

    /// <summary>For each row, the sum of a value over its risk set: the rows whose time is the same or later.</summary>
    private double[] SumAtRisk(Func<int, double> value)
    {
        double[] sums = new double[rows.Length];
        double sum = 0;
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = sum += value(i);
        }

        for (int i = sums.Length - 2; i >= 0; i--)
        {
            sums[i] = times[i] == times[i + 1] ? sums[i + 1] : sums[i];
        }

        return sums;
    }

    /// <summary>For each row, the sum of a value over the rows whose time is the same or earlier.</summary>
    private double[] SumSoFar(Func<int, double> value)
    {
        double[] sums = new double[rows.Length];
        double sum = 0;
        for (int i = sums.Length - 1; i >= 0; i--)
        {
            sums[i] = sum += value(i);
        }

        for (int i = 1; i < sums.Length; i++)
        {
            sums[i] = times[i] == times[i - 1] ? sums[i - 1] : sums[i];
        }

        return sums;
    }

    private sealed class Equations : IEquations
    {
        private readonly Cox cox;

        /// <summary>e^(A'γ), each row's step in Breslow's baseline hazard, and the hazard Λ up to its time.</summary>
        private readonly double[] risk,
            steps,
            hazard;

        /// <summary>Ā at each row's time.</summary>
        private readonly Matrix means;

        public Equations(Cox cox, double[] at)
        {
            this.cox = cox;
            (Matrix a, double[] w, double[] e) = (cox.columns, cox.weights, cox.events);
            risk = Array.ConvertAll(cox.compute.Times(a, at), Math.Exp);
            double[] atRisk = cox.SumAtRisk(i => w[i] * risk[i]);
            steps = Vectors.Build(w.Length, i => w[i] * e[i] / atRisk[i]);
            hazard = cox.SumSoFar(i => steps[i]);
            means = Matrix.Uninitialized(a.Rows, a.Columns);
            cox.compute.Columns(a, j =>
            {
                double[] sums = cox.SumAtRisk(i => w[i] * risk[i] * a[i, j]);
                Vectors.Build(sums.Length, i => sums[i] / atRisk[i]).CopyTo(means.Column(j));
            });
            Score = cox.compute.Cross(a, Vectors.Build(w.Length, i => w[i] * (e[i] - risk[i] * hazard[i])));
        }

        public double[] Score { get; }

        /// <summary>Σ weight × (e^(A'γ) Λ A A' − E Ā Ā').</summary>
        public Matrix Information()
        {
            Matrix squares = cox.compute.WeightedGram(
                cox.columns,
                Vectors.Times(cox.weights, Vectors.Times(risk, hazard))
            );
            return squares.Add(cox.compute.WeightedGram(means, Vectors.Times(cox.weights, cox.events)), -1);
        }

        /// <summary>The score residuals E (A − Ā) − e^(A'γ) ∫ (A − Ā) dΛ.</summary>
        public Matrix Residuals()
        {
            Matrix a = cox.columns,
                residuals = Matrix.Uninitialized(a.Rows, a.Columns);
            cox.compute.Columns(a, j =>
            {
                double[] meanSoFar = cox.SumSoFar(i => steps[i] * means[i, j]);
                for (int i = 0; i < a.Rows; i++)
                {
                    residuals[i, j] =
                        cox.events[i] * (a[i, j] - means[i, j]) - risk[i] * (a[i, j] * hazard[i] - meanSoFar[i]);
                }
            });
            return residuals;
        }
    }
}
