using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Checks;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>The troubles of a dose and of its weights, each with what to do.</summary>
internal static class DoseWarnings
{
    /// <summary>A dose with this share of the rows, and three times that of any other, is a kind apart.</summary>
    private const double Heap = 0.15;

    /// <summary>Rows within this many standard deviations of a dose are near it.</summary>
    private const double Near = 0.5;

    private const double FewNear = 5,
        LargeCorrelation = 0.15;

    public static void OfHeap(double[] sorted, Expression dose, Warn warn)
    {
        (double commonest, int most, int next) = (0, 0, 0);
        for (int first = 0, end = 0; first < sorted.Length; first = end)
        {
            while (end < sorted.Length && sorted[end] == sorted[first])
            {
                end++;
            }

            int rows = end - first;
            (commonest, most, next) =
                rows > most ? (sorted[first], rows, most) : (commonest, most, Math.Max(next, rows));
        }

        if (most > Heap * sorted.Length && most > 3 * next)
        {
            string others = $"{dose} != {Wording.Number(commonest)}";
            warn(
                "dose-heap",
                $"{Digits.Percent(most / (double)sorted.Length, 0)} of the rows have the dose "
                    + $"{Wording.Number(commonest)}, which one smooth curve will not follow. That is two questions: "
                    + $"compare {others} as two arms, and fit the dose with subset={others}."
            );
        }
    }

    public static void OfWeights(DoseStudy study, ResultPart part, Warn warn)
    {
        string fix = part.Model.Spec.Method == ScoreMethod.Mle ? "method=entropy" : "moments=1";
        WeightWarnings.WarnOfThinArms(part.Model, part.Checks, _ => $"Use {fix}, cap=0.99 or fewer terms.", warn);
        ArmWeighting weighting = part.Request.Weighting(part.Model.Fitted, new Compute(1, default));
        (WeightCheck Check, double[] Shares)[] groups = Array.ConvertAll(part.Checks, check =>
            (check, weighting.Arm(0, check.Group).Shares)
        );
        if (!part.Model.IsCrude)
        {
            OfCorrelations(study, part.Model, groups, warn);
        }

        if (part.Question.Curve is not null)
        {
            OfSparseDoses(study.Dose, part, groups, warn);
            CurveBalance.Raise(study, part, weighting, warn);
        }
    }

    /// <summary>Those that are large, and larger than chance would make any of so many.</summary>
    private static void OfCorrelations(
        DoseStudy study,
        Model model,
        (WeightCheck Check, double[] Shares)[] groups,
        Warn warn
    )
    {
        BalanceColumn[] columns = model.Covariates.ToCompare;
        double z = Descriptive.NormalQuantile(1 - 0.025 / Math.Max(1, columns.Length * groups.Length));
        var large =
            from one in groups
            from column in columns
            let size = study.Correlation(column, one.Shares)
            where Math.Abs(size) > Math.Max(LargeCorrelation, z / Math.Sqrt(one.Check.Arms[0].Effective))
            orderby Math.Abs(size) descending
            select (one.Check.Group, column.Name, size);
        if (large.ToArray() is [var (where, name, worst), ..])
        {
            warn(
                "imbalance",
                $"With model {model.Name}, the weights leave {name} with a correlation of {Digits.Fixed(worst, 2)} "
                    + $"with the dose{where.In}, so the estimate may be confounded. "
                    + (
                        where.Label is null
                            ? "Use method=entropy, with no cap=."
                            : "Interact the groups with the covariates in the model's formula."
                    )
            );
        }
    }

    private static void OfSparseDoses(
        double[] doses,
        ResultPart part,
        (WeightCheck Check, double[] Shares)[] groups,
        Warn warn
    )
    {
        double reach = Near * Descriptive.StandardDeviation(doses);
        double EffectiveNear(double dose, double[] shares)
        {
            (double sum, double squares) = (0, 0);
            for (int row = 0; row < doses.Length; row++)
            {
                double share = Math.Abs(doses[row] - dose) <= reach ? shares[row] : 0;
                (sum, squares) = (sum + share, squares + share * share);
            }

            return squares > 0 ? sum * sum / squares : 0;
        }

        double[] asked = part.Question.Reference is { } reference ? [.. part.Question.At, reference] : part.Question.At;
        foreach ((WeightCheck check, double[] shares) in groups)
        {
            if (Array.FindAll(asked, dose => EffectiveNear(dose, shares) < FewNear) is [_, ..] sparse)
            {
                warn(
                    "sparse-dose",
                    $"With model {part.Model.Name}, under {FewNear} effective rows{check.Group.In} lie near the dose "
                        + $"{Wording.List(sparse.Select(dose => Wording.Number(dose, 4)))}, so the curve there comes "
                        + "from its form and not from data. Give doses in at= where more rows are."
                );
                return;
            }
        }
    }
}
