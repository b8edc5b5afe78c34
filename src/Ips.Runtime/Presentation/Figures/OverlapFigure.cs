using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>The scores in each arm, before and after weighting. With several arms, so for the probability of each.</summary>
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

        string Size(int arm, int place)
        {
            double effective = 1 / Vectors.Dot(after.ByArm[place], after.ByArm[place]);
            string rows = Wording.Count(weighting.ArmOfRow.AsSpan().Count(arm), "row");
            return $"{FigureText.Arm(model, weighting.ArmNames, arm)} ({rows}, {Digits.Fixed(effective, 0)} effective)";
        }

        int[] arms = model.Plan.HasSeveralArms ? Vectors.Indices(model.Arms.Count) : [1];
        return new Canvas([.. arms.SelectMany(PanelsOf)])
        {
            Keys = Key.Lines(FigureText.ArmOrder(model.Arms.Count).Select(Size)),
            Notes = [$"Model {model.Label}, with the arms of {modelled} weighted for {weighting.Population.People}."],
        };
    }
}
