using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The maximum-likelihood fit, from which every method starts.</summary>
/// <param name="Model">The score, with the rows that are predicted perfectly set aside.</param>
/// <param name="Solution">The fit on the other rows.</param>
/// <param name="SeparatingDirections">
/// Directions of the design's coefficients along which the likelihood rises without end. Each moves its furthest
/// row by 1.
/// </param>
internal sealed record Likelihood(ScoreModel Model, Solution Solution, IReadOnlyList<double[]> SeparatingDirections)
{
    /// <summary>A row that a separating direction moves by more than this is predicted perfectly.</summary>
    public const double Moved = 1e-4;

    private const int MostSteps = 200;

    public static Likelihood Maximise(Sample sample, Basis basis, Link link, Compute compute)
    {
        var model = new ScoreModel(sample, link, basis, new bool[sample.Count]);
        List<double[]> directions = [];
        while (true)
        {
            (Solution? solution, double[] direction) = Climb(model, compute);
            if (solution is not null)
            {
                return new Likelihood(model, solution, directions);
            }

            if (model.Indices > 1)
            {
                throw Separation.Along(model, direction, compute);
            }

            directions.Add(model.OnDesign(direction, compute).Data);
            model = Settle(model, direction, compute);
        }
    }

    /// <summary>
    /// Newton steps, halved when the likelihood falls. A step that harms no row proves separation, and is returned in
    /// place of a solution.
    /// </summary>
    private static (Solution? Solution, double[] Direction) Climb(ScoreModel model, Compute compute)
    {
        double[] at = new double[model.Width];
        ScoreValues score = model.At(at, compute);
        double loss = Loss(score);
        for (int steps = 0; ; steps++)
        {
            compute.Report($"likelihood, step {steps + 1}");
            Matrix inverse = new Spectrum(model.Hessian(score.Information, compute)).PseudoInverse(compute);
            double[] step = compute.Times(inverse, model.Gradient(score.LikelihoodSlopes, compute));
            if (Vectors.Norm(step) < 1e-10 || steps == MostSteps)
            {
                Ending ending = Vectors.Norm(step) < 1e-7 ? Ending.Converged : Ending.Stalled;
                return (new Solution(at, ending, steps, loss, () => Influence(score, inverse, compute)), []);
            }

            (double worst, double best) = Agreement(model, compute.Times(model.Columns, model.ByIndex(step)));
            if (best > 0.01 && worst > -1e-8 * best)
            {
                return (null, Array.ConvertAll(step, value => value / best));
            }

            for (double share = 1; ; share /= 2)
            {
                double[] next = Vectors.Build(at.Length, j => at[j] + share * step[j]);
                ScoreValues trial = model.At(next, compute);
                double trialLoss = Loss(trial);
                if (trialLoss <= loss * (1 + 1e-11) || share < 1e-10)
                {
                    (at, score, loss) = (next, trial, trialLoss);
                    break;
                }
            }

            if (Agreement(model, score.Index).Worst > 1e-6)
            {
                throw Separation.Along(model, at, compute);
            }
        }
    }

    /// <summary>H⁻¹ times each row's likelihood score.</summary>
    private static Matrix Influence(ScoreValues score, Matrix inverseInformation, Compute compute)
    {
        Matrix columns = score.Model.Columns;
        var influence = new Matrix(columns.Rows, score.Model.Width);
        for (int j = 0; j < score.Model.Indices; j++)
        {
            Matrix part = inverseInformation.RowRange(j * columns.Columns, columns.Columns);
            Products.AddScaledRows(influence, compute.Times(columns, part), score.LikelihoodSlopes(j));
        }

        return influence;
    }

    /// <summary>Minus the mean log-likelihood.</summary>
    private static double Loss(ScoreValues score) =>
        Vectors.Dot(score.Model.Sample.Mass, Array.ConvertAll(score.Odds, odds => Math.Log(1 + odds)));

    /// <summary>The least and greatest move of a row toward its own arm and away from another.</summary>
    private static (double Worst, double Best) Agreement(ScoreModel model, Matrix moves)
    {
        (double worst, double best) = (double.PositiveInfinity, double.NegativeInfinity);
        (int[] modelled, bool[] settled, int arms) = (model.Sample.Modelled, model.Settled, model.Sample.Arms);
        for (int i = 0; i < modelled.Length; i++)
        {
            for (int other = 0; other < arms && !settled[i]; other++)
            {
                if (other != modelled[i])
                {
                    double move = Separation.Gain(moves, i, modelled[i], other);
                    (worst, best) = (move < worst ? move : worst, move > best ? move : best);
                }
            }
        }

        return (worst, best);
    }

    private static ScoreModel Settle(ScoreModel model, double[] direction, Compute compute)
    {
        Sample sample = model.Sample;
        double[] moves = compute.Times(model.Columns, direction);
        bool[] settled = [.. moves.Select((move, i) => model.Settled[i] || Math.Abs(move) > Moved)];
        if (sample.Modelled.Where((_, i) => !settled[i]).Distinct().Count() < 2)
        {
            throw Separation.Along(model, direction, compute);
        }

        Basis basis = Basis.Of(
            sample.Design,
            Vectors.Build(sample.Count, i => settled[i] ? 0 : sample.Mass[i]),
            compute
        );
        foreach (int i in Vectors.Where(settled.Length, i => settled[i]))
        {
            basis.Columns.RowRange(i, 1).Clear();
        }

        return model with
        {
            Basis = basis,
            Settled = settled,
        };
    }
}
