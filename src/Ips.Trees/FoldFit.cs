using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>
/// The model that predicts one fold: η = a + a sum of terms + a sum of trees, fitted to the other folds.
/// </summary>
internal sealed class FoldFit
{
    /// <summary>Beyond this, each round of trees is grown on its own random sample of the training rows.</summary>
    private const int MostRowsInRound = 100_000;

    /// <summary>The lasso's penalties, in standard errors of a standardised slope.</summary>
    private static readonly double[] Penalties = [8, 4, 2.5, 1.5, 1, 0.5, 0.2, 0.02];

    private readonly BinnedRows bins;
    private readonly Loss loss;
    private readonly RandomStream random;

    /// <summary>
    /// The arm's rows in the other folds, the fold's rows in every arm, and the arm's rows in the fold.
    /// </summary>
    private readonly int[] training,
        members,
        heldOut;

    private readonly double[] treePart;
    private readonly double[] linearPart;
    private Term[] terms;

    /// <summary>The terms whose slope is not 0.</summary>
    private int[] active = [];

    public FoldFit(FoldedRows rows, int fold, Matrix design, BinnedRows bins, Loss loss)
    {
        (this.bins, this.loss, random) = (bins, loss, rows.Random(fold));
        terms = [.. Enumerable.Range(0, design.Columns).Select(j => Term.Column(design, j))];
        (training, members) = (rows.Training(fold), rows.Members(fold));
        heldOut = Array.FindAll(members, row => rows.Weights[row] > 0);
        treePart = new double[rows.Count];
        linearPart = Vectors.Filled(rows.Count, loss.Start(training));
    }

    public double HeldOutDeviance => heldOut.Sum(row => loss.Deviance(row, Index(row)));

    /// <summary>
    /// The linear part refitted beside the trees so far. Choice 0 leaves it, and the others are the penalties.
    /// </summary>
    public Proposal ProposeLinear(Compute compute) => Refit(terms, compute);

    /// <summary>The same, with the steps and products that the residuals follow.</summary>
    public Proposal ProposeTerms(Compute compute)
    {
        var search = new TermSearch(loss.Residuals(RowsForRound(), Index), bins, compute);
        return Refit([.. terms, .. search.Find(terms, active)], compute);
    }

    /// <summary>More trees, fitted to what is left. Choice k keeps the first k of them.</summary>
    public Proposal ProposeTrees(int count, Compute compute)
    {
        Residuals residuals = loss.Residuals(RowsForRound(), Index);
        Tree[] trees = TreeGrower.Grow(bins, residuals, count, random, compute);
        double[] deviances = new double[count + 1];
        foreach (int row in heldOut)
        {
            compute.Cancellation.ThrowIfCancellationRequested();
            double step = 0;
            for (int kept = 0; kept <= count; kept++)
            {
                deviances[kept] += loss.Deviance(row, Index(row) + loss.Trusted(step));
                step += kept < trees.Length ? trees[kept].Value(bins[row]) : 0;
            }
        }

        return new Proposal(deviances, kept => Add([.. trees.Take(kept)], compute));
    }

    public void Predict(double[] means) => Array.ForEach(members, row => means[row] = loss.Mean(Index(row)));

    private double Index(int row) => linearPart[row] + treePart[row];

    private Proposal Refit(Term[] offered, Compute compute)
    {
        Residuals residuals = loss.Residuals(training, Index);
        double[] response = Vectors.Build(training.Length, i => linearPart[training[i]] + residuals.Values[i]);
        var lasso = new Lasso(Term.Table(offered, training, compute), response, residuals.Weights, compute);
        double error = residuals.RootMeanSquare * Vectors.Norm(residuals.Weights);
        var fits = Array.ConvertAll(Penalties, penalty => lasso.Solve(penalty * error, penalised: bins.Columns));

        Matrix unseen = Term.Table(offered, heldOut, compute);
        double Deviance((double Intercept, double[] Slopes) fit)
        {
            double[] part = compute.Times(unseen, fit.Slopes);
            return heldOut.Select((row, i) => loss.Deviance(row, fit.Intercept + part[i] + treePart[row])).Sum();
        }

        return new Proposal([HeldOutDeviance, .. fits.Select(Deviance)], choice =>
        {
            if (choice > 0)
            {
                terms = offered;
                SetLinearPart(fits[choice - 1].Intercept, fits[choice - 1].Slopes, compute);
            }
        });
    }

    private void SetLinearPart(double intercept, double[] slopes, Compute compute)
    {
        active = Vectors.Where(slopes.Length, j => slopes[j] != 0);
        int[] all = [.. training, .. members];
        compute.Ranges(all.Length, 4096, (first, count) =>
        {
            int[] rows = all[first..(first + count)];
            double[] sum = Vectors.Filled(count, intercept);
            foreach (int j in active)
            {
                Vectors.AddTo(sum, terms[j].Values(rows), slopes[j]);
            }

            foreach ((int i, int row) in rows.Index())
            {
                linearPart[row] = sum[i];
            }
        });
    }

    private int[] RowsForRound()
    {
        double share = (double)MostRowsInRound / training.Length;
        return share >= 1 ? training : Array.FindAll(training, _ => random.Uniform() < share);
    }

    private void Add(Tree[] trees, Compute compute)
    {
        int[] rows = [.. training, .. members];
        compute.Ranges(rows.Length, 1024, (first, count) =>
        {
            foreach (int row in rows.AsSpan(first, count))
            {
                double step = 0;
                foreach (Tree tree in trees)
                {
                    step += tree.Value(bins[row]);
                }

                treePart[row] += loss.Trusted(step);
            }
        });
    }
}
