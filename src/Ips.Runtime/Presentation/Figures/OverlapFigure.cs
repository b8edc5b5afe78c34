using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// The scores in each arm, before and after weighting. With several arms, so for the probability of each. With no
/// score, the weights themselves.
/// </summary>
internal static class OverlapFigure
{
    public static Canvas Of(Model model, Compute compute)
    {
        var own = ArmWeighting.Of(model.Fitted, compute);
        ArmWeighting weighting = own.IsForCompliers ? own.OfInstrument : own;
        Shares before = Shares.Before("Before weighting", weighting, Subgroup.All);
        Shares after = Shares.After("After weighting", weighting, Subgroup.All);
        string modelled = FigureText.Of(model, model.Spec.Instrument ?? model.Spec.Left);

        Panel[] PanelsOf(int arm) =>
            Shares.Histograms(
                new Histogram(Vectors.Build(model.RowCount, row => model.Score.Values.Probability(row, arm))),
                [before, after],
                model.Plan.HasSeveralArms ? $"Probability of {model.Arms[arm]}" : $"Score of {modelled}"
            );

        Panel[] OfWeights()
        {
            // Each arm's weights average 1 here, so that arms of different sizes share an axis.
            double[] own = weighting.InOwnArms();
            int[] rows = [.. Vectors.Indices(model.Arms.Count).Select(arm => weighting.ArmOfRow.AsSpan().Count(arm))];
            double[] relative = Vectors.Build(own.Length, row => own[row] * rows[weighting.ArmOfRow[row]] / own.Length);
            return Shares.Histograms(
                new Histogram(relative),
                [before with { Title = "" }],
                "Weight, where 1 is the arm's average"
            );
        }

        string Size(int arm, int place)
        {
            double effective = 1 / Vectors.Dot(after.ByArm[place], after.ByArm[place]);
            string rows = Wording.Count(weighting.ArmOfRow.AsSpan().Count(arm), "row");
            return $"{ArmWords.Of(model, weighting.ArmNames, arm)} ({rows}, {Digits.Fixed(effective, 0)} effective)";
        }

        int[] arms = model.Plan.HasSeveralArms ? Vectors.Indices(model.Arms.Count) : [1];
        return new Canvas(model.Plan.HasScore ? [.. arms.SelectMany(PanelsOf)] : OfWeights())
        {
            Keys = Key.Lines(ArmWords.Order(model.Arms.Count).Select(Size)),
            Notes =
            [
                $"The arms of {modelled}, {EstimateWords.WeightedFor(model, weighting.Population.People)}.",
                .. FigureText.Unconverged(model),
            ],
        };
    }
}
