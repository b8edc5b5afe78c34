using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The maximum-likelihood fit, from which every method starts.</summary>
/// <param name="Model">The score, with the rows that are predicted perfectly set aside.</param>
/// <param name="Solution">The fit on the other rows.</param>
/// <param name="SeparatingDirections">Directions, in the design's coefficients, along which the likelihood rises without end. Each moves its furthest row by 1.</param>
internal sealed record Likelihood(ScoreModel Model, Solution Solution, IReadOnlyList<double[]> SeparatingDirections)
{
    /// <summary>A row that an escape moves by more than this is predicted perfectly.</summary>
    public const double Moved = 1e-4;

    private const int MostSteps = 200;

    public static Likelihood Maximise(Sample sample, Basis basis, Link link, Compute compute)
    {
        var model = new ScoreModel(sample, link, basis, new bool[sample.Count]);
        List<double[]> escapes = [];
        while (true)
        {
            (Solution? solution, double[] escape) = Climb(model, compute);
            if (solution is not null)
            {
                return new Likelihood(model, solution, escapes);
            }

            escapes.Add(compute.Times(model.Basis.Transform, escape));
            model = Settle(model, compute.Times(model.Columns, escape), escapes[^1], compute);
        }
    }

    /// <summary>Newton steps, halved when the likelihood falls. A step that harms no row proves separation, and is returned in place of a solution.</summary>
    private static (Solution? Solution, double[] Escape) Climb(ScoreModel model, Compute compute)
    {
        double[] at = new double[model.Columns.Columns],
            mass = model.Sample.Mass;
        ScoreValues score = model.At(at, compute);
        double loss = Loss(score);
        for (int steps = 0; ; steps++)
        {
            compute.Report($"likelihood, step {steps + 1}");
            Matrix information = compute.WeightedGram(
                model.Columns,
                Vectors.Build(mass.Length, i => -mass[i] * score.ScoreSlope[i])
            );
            Matrix inverse = new Spectrum(information).PseudoInverse(compute);
            double[] step = compute.Times(inverse, compute.Cross(model.Columns, Vectors.Times(mass, score.Score)));
            if (Vectors.Norm(step) < 1e-10 || steps == MostSteps)
            {
                Ending ending = Vectors.Norm(step) < 1e-7 ? Ending.Converged : Ending.Stalled;
                return (new Solution(at, ending, steps, loss, () => Influence(score, inverse, compute)), []);
            }

            (double worst, double best) = Agreement(model, compute.Times(model.Columns, step));
            if (best > 0.01 && worst > -1e-8 * best)
            {
                return (null, Array.ConvertAll(step, value => value / best));
            }

            for (double share = 1; ; share /= 2)
            {
                double[] next = Vectors.Build(at.Length, j => at[j] + (share * step[j]));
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
                throw Separation.Complete(model.Sample, compute.Times(model.Basis.Transform, at));
            }
        }
    }

    private static Matrix Influence(ScoreValues score, Matrix inverseInformation, Compute compute)
    {
        var influence = new Matrix(score.Index.Length, inverseInformation.Columns);
        Products.AddScaledRows(influence, compute.Times(score.Model.Columns, inverseInformation), score.Score);
        return influence;
    }

    /// <summary>Minus the mean log-likelihood.</summary>
    private static double Loss(ScoreValues score) =>
        Vectors.Dot(score.Model.Sample.Mass, Array.ConvertAll(score.Odds, odds => Math.Log(1 + odds)));

    /// <summary>The least and greatest move toward a row's own arm, among the rows that count.</summary>
    private static (double Worst, double Best) Agreement(ScoreModel model, double[] moves)
    {
        double worst = double.PositiveInfinity,
            best = double.NegativeInfinity;
        bool[] modelled = model.Sample.Modelled;
        double[] mass = model.Sample.Mass;
        for (int i = 0; i < moves.Length; i++)
        {
            if (mass[i] > 0 && !model.Settled[i])
            {
                double move = moves[i] * ((2 * (modelled[i] ? 1 : 0)) - 1);
                (worst, best) = (move < worst ? move : worst, move > best ? move : best);
            }
        }

        return (worst, best);
    }

    private static ScoreModel Settle(ScoreModel model, double[] moves, double[] escape, Compute compute)
    {
        Sample sample = model.Sample;
        bool[] settled = [.. moves.Select((move, i) => model.Settled[i] || Math.Abs(move) > Moved)];
        double[] open = Vectors.Build(sample.Count, i => settled[i] ? 0 : sample.Mass[i]);
        if (
            Enumerable.Range(0, sample.Count).Where(i => open[i] > 0).Select(i => sample.Modelled[i]).Distinct().Count()
            < 2
        )
        {
            throw Separation.Complete(sample, escape);
        }

        Basis basis = Basis.Of(sample.Design, open, compute);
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
