using Ips.Lang.Diagnostics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Plans;

namespace Ips.Runtime.Results.Views;

internal sealed partial class SensitivityView
{
    public override Canvas Plot(string? title)
    {
        (string, Mark[]) Series(SensitivityPart part) =>
            (part.Model.Label, [.. Of(part).Select(row => new Mark(row.Gamma, part.Estimate, row.Low, row.High))]);

        string outcome = Wording.Shorten(sensitivity.Effect.Outcome, 24);
        string measure = $"{sensitivity.Effect.Estimand.ToUpperInvariant()} on {outcome}, with its bounds";
        return EffectPlot.Curves(
            title,
            "Gamma: the factor on the odds of treatment",
            measure,
            [.. sensitivity.Parts.Select(Series)],
            0
        );
    }
}
