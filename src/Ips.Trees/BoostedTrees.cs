using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Numerics;

namespace Ips.Trees;

/// <summary>
/// <c>learner=trees</c>: rounds of boosted trees, beside a linear part that is refitted after each. Trees alone fit a
/// straight line badly. The folds advance together, and share the number of trees and the penalty that predict their
/// held-out rows best. The runtime finds this class by its name.
/// </summary>
internal sealed class BoostedTrees : ICrossFitter
{
    private const int MostNewtonSteps = 10;
    private const int MostSearches = 8;

    /// <summary>A step that lowers the held-out deviance by less than this share is the last.</summary>
    private const double LeastGain = 0.003;

    /// <summary>
    /// The trees in each round. Early rounds are short, since the linear part and the slopes move most then.
    /// </summary>
    private static readonly int[] Rounds = [20, 40, 80, 120, 160, 180];

    public string Description => "boosted trees";

    public double[] Predict(FoldedRows rows, Compute compute)
    {
        compute.Report("trees", 0);
        var loss = new Loss(rows);
        var bins = new BinnedRows(rows.Terms.Design.Whole, compute);
        Matrix design = Standardised(rows.Terms.Design.Whole);
        FoldFit[] fits = [.. Enumerable.Range(0, Folds.Count).Select(k => new FoldFit(rows, k, design, bins, loss))];

        FitLinearPart(fits, compute);
        AddTerms(fits, compute);
        int grown = 0;
        foreach (int count in Rounds)
        {
            double before = Deviance(fits);
            var proposals = new Proposal[fits.Length];
            compute.For(fits.Length, fold => proposals[fold] = fits[fold].ProposeTrees(count, compute));
            grown += count;
            compute.Report("trees", (double)grown / Rounds.Sum());
            int kept = AcceptBest(proposals);
            FitLinearPart(fits, compute);
            if (kept == 0 || !HasGained(before, fits))
            {
                break;
            }
        }

        double[] means = new double[rows.Count];
        Array.ForEach(fits, fit => fit.Predict(means));
        return means;
    }

    private static void AddTerms(FoldFit[] fits, Compute compute)
    {
        for (int search = 0; search < MostSearches; search++)
        {
            double before = Deviance(fits);
            if (AcceptBest(Array.ConvertAll(fits, fit => fit.ProposeTerms(compute))) == 0)
            {
                return;
            }

            FitLinearPart(fits, compute);
            if (!HasGained(before, fits))
            {
                return;
            }
        }
    }

    private static void FitLinearPart(FoldFit[] fits, Compute compute)
    {
        for (int step = 0; step < MostNewtonSteps; step++)
        {
            double before = Deviance(fits);
            AcceptBest(Array.ConvertAll(fits, fit => fit.ProposeLinear(compute)));
            if (!HasGained(before, fits))
            {
                return;
            }
        }
    }

    /// <summary>Makes the one choice, for all the folds, that has the least held-out deviance in total.</summary>
    private static int AcceptBest(Proposal[] proposals)
    {
        double[] totals = Vectors.Build(proposals[0].Deviances.Length, choice =>
            proposals.Sum(proposal => proposal.Deviances[choice])
        );
        int best = 0;
        for (int choice = 1; choice < totals.Length; choice++)
        {
            best = totals[choice] < totals[best] ? choice : best;
        }

        Array.ForEach(proposals, proposal => proposal.Accept(best));
        return best;
    }

    private static double Deviance(FoldFit[] fits) => fits.Sum(fit => fit.HeldOutDeviance);

    private static bool HasGained(double before, FoldFit[] fits) => Deviance(fits) < (1 - LeastGain) * before;

    /// <summary>
    /// Columns from −1 to 1 about their means, so that their cross-products neither overflow nor cancel.
    /// </summary>
    private static Matrix Standardised(Matrix terms)
    {
        Matrix design = Matrix.Uninitialized(terms.Rows, terms.Columns);
        for (int j = 0; j < terms.Columns; j++)
        {
            double[] column = terms.Column(j).ToArray();
            (double mean, double range) = (column.Average(), column.Max() - column.Min());
            Array.ConvertAll(column, value => range > 0 ? (value - mean) / range : 0).CopyTo(design.Column(j));
        }

        return design;
    }
}
