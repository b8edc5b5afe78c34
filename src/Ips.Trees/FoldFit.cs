using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>The model that predicts one fold: η = a + x'b + a sum of trees, fitted to the other folds.</summary>
internal sealed class FoldFit
{
    /// <summary>Beyond this, each round of trees is grown on its own random sample of the training rows.</summary>
    private const int MostRowsInRound = 100_000;

    /// <summary>The lasso's penalties, in standard errors of a standardised slope.</summary>
    private static readonly double[] Penalties = [8, 4, 2.5, 1.5, 1, 0.5, 0.2, 0.02];

    private readonly Matrix design;
    private readonly BinnedRows bins;
    private readonly Loss loss;
    private readonly RandomStream random;

    /// <summary>The arm's rows in the other folds, the fold's rows in every arm, and the arm's rows in the fold.</summary>
    private readonly int[] training,
        members,
        heldOut;

    private readonly double[] treePart;
    private double[] linearPart;

    public FoldFit(FoldedRows rows, int fold, Matrix design, BinnedRows bins, Loss loss)
    {
        (this.design, this.bins, this.loss, random) = (design, bins, loss, rows.Random(fold));
        (training, members) = (rows.Training(fold), rows.Members(fold));
        heldOut = Array.FindAll(members, row => rows.Weights[row] > 0);
        treePart = new double[rows.Count];
        linearPart = Vectors.Filled(rows.Count, loss.Start(training));
    }

    public double HeldOutDeviance => heldOut.Sum(row => loss.Deviance(row, Index(row)));

    /// <summary>The linear part refitted beside the trees so far. Choice 0 leaves it, and the others are the penalties.</summary>
    public Proposal ProposeLinear(Compute compute)
    {
        Residuals residuals = loss.Residuals(training, Index);
        double[] response = new double[design.Rows],
            weights = new double[design.Rows];
        foreach ((int i, int row) in training.Index())
        {
            (response[row], weights[row]) = (linearPart[row] + residuals.Values[i], residuals.Weights[i]);
        }

        var lasso = new Lasso(design, response, weights, compute);
        double error = residuals.RootMeanSquare * Vectors.Norm(residuals.Weights);
        var fits = Array.ConvertAll(Penalties, penalty => lasso.Solve(penalty * error));
        double[] Part(int choice)
        {
            if (choice == 0)
            {
                return linearPart;
            }

            (double intercept, double[] slopes) = fits[choice - 1];
            return Array.ConvertAll(compute.Times(design, slopes), value => intercept + value);
        }

        double Deviance(double[] part) => heldOut.Sum(row => loss.Deviance(row, part[row] + treePart[row]));

        double[] deviances = Vectors.Build(fits.Length + 1, choice => Deviance(Part(choice)));
        return new Proposal(deviances, choice => linearPart = Part(choice));
    }

    /// <summary>More trees, fitted to what is left. Choice k keeps the first k of them.</summary>
    public Proposal ProposeTrees(int count, Compute compute)
    {
        Residuals residuals = loss.Residuals(RowsForRound(), Index);
        Tree[] trees = TreeGrower.Grow(bins, residuals, count, random.Below(int.MaxValue), compute);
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
