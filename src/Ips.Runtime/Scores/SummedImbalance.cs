using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>
/// The IPS objective of a large sample, from one pass over its rows. It is <see cref="Imbalance"/> with each vector x
/// over rows replaced by a table A'Sx/n over features. A table's column 0 is for a weight, and the rest for its
/// Jacobian.
/// </summary>
internal sealed class SummedImbalance : BalanceObjective
{
    private readonly CellSums cells;
    private readonly double[] at;

    /// <summary>Each arm's weight, and then the target's.</summary>
    private readonly Weight[] weights;

    /// <summary>The table of each imbalance h_d, and M times it, whose columns give u_d and V_d.</summary>
    private readonly Matrix[] gaps,
        mixed;

    /// <summary>Q, the gradient and the curvature, as one bordered matrix.</summary>
    private readonly Matrix gram;

    /// <summary>E[f] in the cells where it moves.</summary>
    private readonly double meanInverse;

    public SummedImbalance(CellSums cells, double[] at, Compute compute)
        : base(at.Length, cells.Form, compute)
    {
        (this.cells, this.at) = (cells, at);
        Matrix[] sums = cells.At(at);

        // The last feature is the constant 1, and column 1 is f. A fixed cell has no such column.
        static double MeanOfInverse(Matrix cell) => cell.Columns > 1 ? cell[cell.Rows - 1, 1] : 0;
        meanInverse = sums.Sum(MeanOfInverse);
        weights = [.. cells.Cells[0].Rules.Select((_, w) => Combine(sums, w))];
        gaps =
        [
            .. Form.Arms.Select(
                (_, d) => Terms(d).Aggregate(NewTable(), (gap, term) => gap.Add(weights[term.Weight].Table, term.Sign))
            ),
        ];
        mixed = Array.ConvertAll(gaps, gap => cells.Mix(gap, halved: false));
        gram = Gram(mixed);
    }

    public override double Value => gram[0, 0];

    public override double[] Gradient() => gram.Column(0)[1..].ToArray();

    public override Matrix Curvature() => Inner(gram);

    public override Matrix Remainder()
    {
        double[] loadings = new double[cells.Model.Sample.Count];
        foreach (Cell cell in cells.Cells.Where(cell => !cell.IsFixed))
        {
            Matrix response = Response(w => cell.Rules[w].Factor, Form.IsNormalised);
            cells.Expand(cell, response.ColumnRange(0, 1), (rows, block) =>
            {
                for (int i = 0; i < rows.Length; i++)
                {
                    loadings[rows[i]] = block[i, 0];
                }
            });
        }

        Matrix remainder = cells.SumOverMoving(at, (rows, f) =>
        {
            double[] own = Vectors.Take(loadings, rows);
            return f.Score.Model.Hessian((j, l) => Vectors.Times(own, f.Curves(j, l)), Compute.Serial);
        });
        for (int d = 0; d < gaps.Length; d++)
        {
            foreach ((int w, double sign) in Terms(d))
            {
                Matrix slope = Compute.Cross(weights[w].Table.ColumnRange(1, Width), mixed[d].ColumnRange(0, 1));
                double[] shift = weights[w].Shift;
                remainder.Add(
                    Matrix.Build(Width, Width, (i, j) => slope[i, 0] * shift[j] + shift[i] * slope[j, 0]),
                    -sign
                );
            }
        }

        return remainder;
    }

    /// <summary>Whether a step from another point left every weight as it was.</summary>
    public bool HasSettledFrom(SummedImbalance before)
    {
        double allowed = Still * meanInverse;
        if (Form.IsNormalised || Math.Abs(meanInverse - before.meanInverse) >= allowed)
        {
            return false;
        }

        Matrix moved = cells.SumOverMoving(at, (_, f) =>
        {
            double[] earlier = cells.Inverse(f.Score.Model, before.at).Values;
            var count = new Matrix(Width, Width);
            count[0, 0] = Vectors.Where(earlier.Length, i => !(Math.Abs(f.Values[i] - earlier[i]) < allowed)).Length;
            return count;
        });
        return moved[0, 0] == 0;
    }

    /// <summary>The Gauss-Newton step from here toward the minimum under the kernel of half the size.</summary>
    public double[] StepOfHalfKernel()
    {
        Matrix half = Gram(Array.ConvertAll(gaps, gap => cells.Mix(gap, halved: true)));
        double[] step = Compute.Times(Inverse(Inner(half)), half.Column(0)[1..].ToArray());
        Vectors.Scale(step, -1);
        return step;
    }

    public override CoefficientInfluence Influence(bool centred)
    {
        Matrix solver = new Matrix(Width, Width).Add(InverseCurvature(), -1);
        Matrix Part(Func<int, double> share) =>
            Compute.Times(Response(share, centred && Form.IsNormalised).ColumnRange(1, Width), solver);

        int count = cells.Model.Sample.Count;
        float[][] columns = Array.ConvertAll(at, _ => GC.AllocateUninitializedArray<float>(count));
        foreach (Cell cell in cells.Cells)
        {
            // A row's influence is its features times (constant part + f × factor part).
            Matrix constant = Part(w => cell.Rules[w].Constant);
            var parts = new Matrix(constant.Rows, cell.IsFixed ? Width : 2 * Width);
            parts.ColumnRange(0, Width).Add(constant);
            if (!cell.IsFixed)
            {
                parts.ColumnRange(Width, Width).Add(Part(w => cell.Rules[w].Factor));
            }

            cells.Expand(cell, parts, (rows, block) => Store(rows, block, columns));
        }

        return new CompactInfluence(columns);
    }

    protected override Matrix SquaredSlopes() =>
        cells.SumOverMoving(at, (_, f) =>
            f.Score.Model.Hessian((j, l) => Vectors.Times(f.Slopes[j], f.Slopes[l]), Compute.Serial)
        );

    private void Store(int[] rows, Matrix parts, float[][] columns)
    {
        if (parts.Columns > Width)
        {
            using var block = new RowBlock(cells.Model, rows);
            double[] f = cells.Inverse(block.Model, at).Values;
            Products.AddScaledRows(parts.ColumnRange(0, Width), parts.ColumnRange(Width, Width), f);
        }

        for (int j = 0; j < Width; j++)
        {
            Span<double> from = parts.Column(j);
            float[] to = columns[j];
            for (int i = 0; i < rows.Length; i++)
            {
                to[rows[i]] = (float)from[i];
            }
        }
    }

    private Matrix Inner(Matrix bordered) => bordered.RowRange(1, Width).ColumnRange(1, Width);

    private Matrix NewTable() => new(weights[0].Table.Rows, 1 + Width);

    /// <summary>The weights whose sum is h_d.</summary>
    private (int Weight, double Sign)[] Terms(int d) => Form.IsNormalised ? [(d, 1), (Form.Arms.Count, -1)] : [(d, 1)];

    private Matrix Gram(Matrix[] products) =>
        gaps.Select((gap, d) => Compute.Cross(gap, products[d])).Aggregate((sum, part) => sum.Add(part));

    /// <summary>One weight's table from the cells' sums, normalised if the form is.</summary>
    private Weight Combine(Matrix[] sums, int w)
    {
        var table = new Matrix(sums[0].Rows, 1 + Width);
        for (int c = 0; c < sums.Length; c++)
        {
            (double constant, double factor) = cells.Cells[c].Rules[w];
            Vectors.AddTo(table.Column(0), sums[c].Column(0), constant);
            if (factor != 0)
            {
                table.Add(sums[c].ColumnRange(1, 1 + Width), factor);
            }
        }

        if (!Form.IsNormalised)
        {
            return new Weight(table, 1, new double[Width]);
        }

        double mean = table[table.Rows - 1, 0];
        Vectors.Scale(table.Data, 1 / mean);
        double[] shift = Vectors.Build(Width, j => table[table.Rows - 1, 1 + j]);
        for (int j = 0; j < Width; j++)
        {
            Vectors.AddTo(table.Column(1 + j), table.Column(0), -shift[j]);
        }

        return new Weight(table, mean, shift);
    }

    /// <summary>
    /// The coefficients on the features of Σ_d Σ_w ± share_w (u_d, V_d) / E[a_w], where if centred each of those is
    /// less its mean under w.
    /// </summary>
    private Matrix Response(Func<int, double> share, bool centred)
    {
        Matrix response = NewTable();
        for (int d = 0; d < gaps.Length; d++)
        {
            foreach ((int w, double sign) in Terms(d))
            {
                double factor = sign * share(w) / weights[w].Mean;
                response.Add(mixed[d], factor);
                if (centred)
                {
                    Matrix means = Compute.Cross(weights[w].Table.ColumnRange(0, 1), mixed[d]);
                    response.RowRange(response.Rows - 1, 1).Add(means, -factor);
                }
            }
        }

        return response;
    }

    /// <summary>A weight's table, the E[a] that it was divided by, and the gradient of log E[a].</summary>
    private sealed record Weight(Matrix Table, double Mean, double[] Shift);
}
