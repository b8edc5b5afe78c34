using Ips.Lang.Diagnostics;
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

    /// <summary>A start with a whitened coefficient beyond this is no safer than zero.</summary>
    private const double Far = 5;

    /// <summary>
    /// <paramref name="near"/> has coefficients of the basis that are close to the answer, if any are known.
    /// </summary>
    public static Likelihood Maximise(Sample sample, Basis basis, Link link, Compute compute, double[]? near = null)
    {
        var model = new ScoreModel(sample, link, basis, new bool[sample.Count]);
        compute.Expect(model.Indices > 1 ? 8 * Spectrum.Seconds(model.Width) : 0, Basis.TooWide);
        List<double[]> directions = [];
        while (true)
        {
            double[]? start = directions.Count > 0 ? null : near ?? OfFewRows(model, compute);
            (Solution? solution, double[] direction, bool isComplete) = Climb(
                model,
                start ?? new double[model.Width],
                compute
            );
            if (solution is not null)
            {
                return new Likelihood(model, solution, directions);
            }

            if (isComplete || model.Indices > 1)
            {
                throw Separation.Along(model, direction, compute);
            }

            directions.Add(model.OnDesign(direction, compute).Data);
            model = SetAside(model, direction, compute);
        }
    }

    /// <summary>For a method that keeps matrices with a row for each row of the sample.</summary>
    public Likelihood Stored()
    {
        MemoryBudget.Require(
            6 * 8.0 * Model.Sample.Count * Model.Width,
            $"This fit of {Wording.Count(Model.Sample.Count, "row")} and {Wording.Count(Model.Width, "coefficient")}",
            "Use fewer terms or rows, or method=mle."
        );
        return this with { Model = Model with { Basis = Model.Basis.Stored() } };
    }

    /// <summary>
    /// Newton steps, halved when the likelihood falls. A step that harms no row proves separation, and is returned in
    /// place of a solution. It is complete if it predicts every row.
    /// </summary>
    private static (Solution? Solution, double[] Direction, bool IsComplete) Climb(
        ScoreModel model,
        double[] at,
        Compute compute
    )
    {
        var point = Point.Of(model, at, compute);
        for (int steps = 0; ; steps++)
        {
            compute.Report($"likelihood, step {steps + 1}");
            Arrowhead information = point.Information;
            double[] step = information.Solve(point.Gradient, compute);
            if (Vectors.Norm(step) < 1e-10 || steps == MostSteps)
            {
                Ending ending = Vectors.Norm(step) < 1e-7 ? Ending.Converged : Ending.Stalled;
                return (
                    new Solution(at, ending, steps, point.Loss, () => Influence(model, at, information, compute)),
                    [],
                    false
                );
            }

            (double worst, double best) = Agreement(model, step, compute);
            if (best > 0.01 && worst > -1e-8 * best)
            {
                return (null, Array.ConvertAll(step, value => value / best), false);
            }

            for (double share = 1; ; share /= 2)
            {
                double[] next = Vectors.Build(at.Length, j => at[j] + share * step[j]);
                var trial = Point.Of(model, next, compute);
                if (trial.Loss <= point.Loss * (1 + 1e-11) || share < 1e-10)
                {
                    (at, point) = (next, trial);
                    break;
                }
            }

            if (point.Doubtful == 0 && Agreement(model, at, compute).Worst > 1e-6)
            {
                return (null, at, true);
            }
        }
    }

    /// <summary>
    /// The fit to every sixteenth row of a large sample, if they have one. It spares the first steps on all the rows.
    /// </summary>
    private static double[]? OfFewRows(ScoreModel model, Compute compute)
    {
        const int Spacing = 16;
        int count = model.Sample.Count / Spacing;
        if (count < Math.Max(3000, 50 * model.Width) || model.Basis is LevelBasis)
        {
            return null;
        }

        using var few = new RowBlock(model, Array.ConvertAll(Vectors.Indices(count), i => i * Spacing));
        Solution? found = Climb(few.Model, new double[model.Width], compute).Solution;
        return found is { Ending: Ending.Converged } && Vectors.Largest(found.Coefficients) < Far
            ? found.Coefficients
            : null;
    }

    private static LikelihoodInfluence Influence(ScoreModel model, double[] at, Arrowhead information, Compute compute)
    {
        ScoreValues score = model.At(at, compute);
        return new(model, [.. Enumerable.Range(0, model.Indices).Select(score.LikelihoodSlopes)], information);
    }

    /// <summary>
    /// The least and greatest move of a row toward its own arm and away from another, along a direction.
    /// </summary>
    private static (double Worst, double Best) Agreement(ScoreModel model, double[] direction, Compute compute)
    {
        (int[] modelled, bool[] separated, int arms) = (model.Sample.Modelled, model.Separated, model.Sample.Arms);
        double[] worsts = new double[(modelled.Length + Blocks.Rows - 1) / Blocks.Rows],
            bests = new double[worsts.Length];
        compute.Ranges(modelled.Length, Blocks.Rows, (first, count) =>
        {
            Matrix moves = model.Basis.Times(model.ByIndex(direction), first, count, compute.Serial);
            (double worst, double best) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int i = 0; i < count; i++)
            {
                int own = modelled[first + i];
                for (int ahead = 1; ahead < arms && !separated[first + i]; ahead++)
                {
                    double move = Separation.Gain(moves, i, own, (own + ahead) % arms);
                    (worst, best) = (move < worst ? move : worst, move > best ? move : best);
                }
            }

            (worsts[first / Blocks.Rows], bests[first / Blocks.Rows]) = (worst, best);
        });
        return (worsts.Min(), bests.Max());
    }

    private static ScoreModel SetAside(ScoreModel model, double[] direction, Compute compute)
    {
        Sample sample = model.Sample;
        double[] moves = model.Index(direction, compute).Data;
        bool[] separated = [.. moves.Select((move, i) => model.Separated[i] || Math.Abs(move) > Moved)];
        if (sample.Modelled.Where((_, i) => !separated[i]).Distinct().Count() < 2)
        {
            throw Separation.Along(model, direction, compute);
        }

        Basis basis = Basis
            .Of(sample.Design, Vectors.Build(sample.Count, i => separated[i] ? 0 : sample.Mass[i]), compute)
            .Without(separated);

        return model with
        {
            Basis = basis,
            Separated = separated,
        };
    }

    /// <summary>The likelihood at one value of the coefficients.</summary>
    /// <param name="Loss">Minus the mean log-likelihood.</param>
    /// <param name="Gradient">Of the mean log-likelihood.</param>
    /// <param name="Information">Minus its second derivative.</param>
    /// <param name="Doubtful">The rows whose own arm has a probability under 1/arms.</param>
    private sealed record Point(double Loss, double[] Gradient, Arrowhead Information, double Doubtful)
    {
        public static Point Of(ScoreModel model, double[] at, Compute compute)
        {
            if (model is { Basis: LevelBasis, Indices: 1 })
            {
                ScoreValues score = model.At(at, compute);
                (double loss, double doubtful) = Misfit(score);
                double[] curves = Vectors.Times(model.Sample.Mass, score.Information(0, 0));
                return new Point(
                    loss,
                    model.Gradient(score.LikelihoodSlopes, compute),
                    model.Basis.Gram(curves, compute),
                    doubtful
                );
            }

            int k = at.Length;
            Matrix sums = model.Sum(k + 2, k + 1, (rows, by) => Terms(rows.At(at, by), by), compute);
            var information = new Arrowhead(sums.RowRange(0, k).ColumnRange(0, k), compute.Unwatched);
            return new Point(sums[k, k], sums.Column(k)[..k].ToArray(), information, sums[k + 1, k]);
        }

        /// <summary>The information, and in one more column the gradient, the loss and the doubtful rows.</summary>
        private static Matrix Terms(ScoreValues score, Compute compute)
        {
            (ScoreModel model, int k) = (score.Model, score.Model.Width);
            var terms = new Matrix(k + 2, k + 1);
            terms.RowRange(0, k).ColumnRange(0, k).Add(model.Hessian(score.Information, compute));
            model.Gradient(score.LikelihoodSlopes, compute).CopyTo(terms.Column(k));
            (terms[k, k], terms[k + 1, k]) = Misfit(score);
            return terms;
        }

        private static (double Loss, double Doubtful) Misfit(ScoreValues score)
        {
            (double[] odds, double[] mass, double even) = (score.Odds, score.Model.Sample.Mass, score.Model.Indices);
            (double loss, int doubtful) = (0, 0);
            for (int i = 0; i < odds.Length; i++)
            {
                loss += mass[i] * Math.Log(1 + odds[i]);
                doubtful += odds[i] > even ? 1 : 0;
            }

            return (loss, doubtful);
        }
    }
}
