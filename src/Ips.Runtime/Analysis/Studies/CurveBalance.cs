using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>
/// Weights balance a dose and its square, and a curve may have other shapes, along which the covariates still vary. How
/// much that matters is how far the curve moves when the model's covariates join its regression.
/// </summary>
internal static class CurveBalance
{
    /// <summary>A bias of this many standard errors takes a 95% interval to 92%.</summary>
    private const double LargeMove = 0.5;

    /// <summary>In the move's own standard errors. It allows for the many doses.</summary>
    private const double BeyondChance = 3.5;

    /// <summary>With a dose this skewed a move is known to be bias, and need not be beyond chance.</summary>
    private const double Skewed = 1;

    public static void Raise(DoseStudy study, ResultPart part, ArmWeighting weighting, Warn warn)
    {
        Model model = part.Model;
        IEnumerable<string> adjusted = part.Question.Adjust?.Terms.Columns.Select(column => column.Identity) ?? [];
        if (
            model.IsCrude
            || study.Frame.Design.Columns.All(column => column.IsIntercept || adjusted.Contains(column.Identity))
        )
        {
            return;
        }

        bool isSkewed = Math.Abs(Skewness(study.Dose)) > Skewed;
        Matrix columns = AllColumns((ResponseRequest)part.Request, model.Sample);
        var moves =
            from check in part.Checks
            from pair in part
                .Estimates.Where(one => one.Check == check)
                .Zip(Adjusted(part, check.Group, weighting, columns))
            let move = Math.Abs(pair.Second.Value - pair.First.Row.Value)
            where move > LargeMove * pair.First.Row.StandardError && pair.First.Row.StandardError > 0
            where isSkewed || move > BeyondChance * ErrorOfMove(pair.First, pair.Second)
            orderby move / pair.First.Row.StandardError descending
            select (pair.First, Errors: move / pair.First.Row.StandardError);
        if (moves.ToArray() is [var (worst, errors), ..])
        {
            warn(
                "curve-imbalance",
                $"With model {model.Name}, the weights do not balance the shapes of this curve: adjusting for the "
                    + $"covariates moves it by {Digits.Fixed(errors, 1)} standard errors at the dose "
                    + $"{Wording.Number(worst.At!.Value, 4)}{worst.Check.Group.In}, so it may be confounded. "
                    + $"Add adjust={Wording.Shorten(model.Spec.Right.ToString(), 200)}."
            );
        }
    }

    /// <summary>The curve's terms, then its adjusters, and then the model's.</summary>
    private static Matrix AllColumns(ResponseRequest request, Sample sample) =>
        Matrix.FromColumns(
            sample.Count,
            [
                .. from part in new[]
                {
                    request.Terms.Design,
                    request.Adjusters?.Design,
                    sample.Design,
                }.OfType<ModelMatrix>()
                let whole = part.Whole
                from j in Vectors.Indices(whole.Columns)
                select whole.Column(j).ToArray(),
            ]
        );

    /// <summary>A group's curve with the model's covariates as adjusters too. Empty if they allow no fit.</summary>
    private static Estimate[] Adjusted(ResultPart part, Subgroup group, ArmWeighting weighting, Matrix all)
    {
        (var request, var compute) = ((ResponseRequest)part.Request, new Compute(1, default));
        Sample sample = part.Model.Sample;
        int[] rows = group.Where(sample.Count, weighting.IsUsed);
        try
        {
            int[] kept =
            [
                .. Basis
                    .Of(all.TakeRows(rows), Vectors.Take(sample.Mass, rows), compute)
                    .Kept.Where(j => j >= request.Terms.Names.Count),
            ];
            request = request with
            {
                Adjusters = new Regressors(all.TakeColumns(kept), [.. kept.Select(j => $"column {j}")]),
                Groups = group.Label is null
                    ? null
                    : new Groups(
                        Array.ConvertAll(Vectors.Indices(sample.Count), row => group.Has(row) ? 0 : -1),
                        [group.Label]
                    ),
            };
            return
            [
                .. request
                    .Quantities(weighting, new FitDetails { IsWanted = false }, compute)
                    .Take(request.At.Length)
                    .Select(one => one.Value),
            ];
        }
        catch (IpsException)
        {
            return [];
        }
    }

    private static double ErrorOfMove(ModelEstimate plain, Estimate adjusted)
    {
        double[] difference = [.. adjusted.Influence!];
        Vectors.AddTo(difference, plain.Row.Influence, -1);
        return plain.Model.Sample.Sampling.StandardError(difference);
    }

    private static double Skewness(double[] values)
    {
        (double mean, double spread) = (values.Average(), Descriptive.StandardDeviation(values));
        return values.Average(value => Math.Pow((value - mean) / spread, 3));
    }
}
