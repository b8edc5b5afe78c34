using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using Ips.Runtime.Results.Plans;

namespace Ips.Runtime.Results.Views;

/// <summary>Each model's bounds by Γ, and the Γ at which its finding is lost.</summary>
internal sealed partial class SensitivityView(Sensitivity sensitivity) : View
{
    private int Places =>
        Decimals
        ?? EstimateText.Decimals(
            sensitivity.Effect.Estimates.Select(one => one.StandardError),
            sensitivity.Effect.Estimates.Select(one => one.Estimate)
        );

    private bool HasIntervals => sensitivity.Uncertainty.Draws > 0;

    private string Meaning => $"bounds on the {new EffectView(sensitivity.Effect).Meaning}";

    /// <summary>The finding of one model, in a sentence.</summary>
    public string Finding(SensitivityPart part)
    {
        string estimate =
            $"estimate of {Digits.Fixed(part.Estimate, Places)}{(sensitivity.Parts.Count > 1 ? $" by {part.Model.Label}" : "")}";
        return double.IsInfinity(part.GammaZero)
            ? $"No hidden confounder could bring the {estimate} to zero."
            : $"A hidden confounder would have to change the odds of treatment by a factor of {Digits.Fixed(part.GammaZero, 2)} to bring the {estimate} to zero.";
    }

    public override IEnumerable<Grid> Summary() =>
        [Table($"{Heading("sensitivity", sensitivity)} of {sensitivity.Effect.Name}: {Meaning}")];

    public override IEnumerable<Grid> Saved() => [EstimateText.WithWarnings(Table($"The {Meaning}"), sensitivity)];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        sensitivity.Rows.Select(row =>
            (
                "sensitivity",
                new Fields
                {
                    ["effect"] = sensitivity.Effect.Name,
                    ["model"] = row.Model,
                    ["gamma"] = row.Gamma,
                    ["low"] = row.Low,
                    ["high"] = row.High,
                    ["lower"] = row.Lower,
                    ["upper"] = row.Upper,
                    ["gamma_zero"] = row.GammaZero,
                }
            )
        );

    private IEnumerable<SensitivityRow> Of(SensitivityPart part) =>
        sensitivity.Rows.Where(row => row.Model == part.Model.Name);

    private Grid Table(string title)
    {
        List<string[]> rows = [];
        foreach (var models in sensitivity.Rows.GroupBy(row => row.Gamma))
        {
            rows.Add([
                Wording.Number(models.Key),
                .. models.Select(row => $"{Digits.Fixed(row.Low, Places)} to {Digits.Fixed(row.High, Places)}"),
            ]);
            if (HasIntervals)
            {
                rows.Add(["", .. models.Select(row => Digits.Interval(row.Lower, row.Upper, Places))]);
            }
        }

        string? draws = EstimateText.DrawNote(
            sensitivity.Uncertainty,
            $"[{EstimateText.Interval(sensitivity.Uncertainty)}s]"
        );
        return new Grid(title)
        {
            Header = ["gamma", .. sensitivity.Parts.Select(part => part.Model.Label)],
            Rows = [.. rows, .. EstimateText.DrawRows([.. sensitivity.Parts.Select(part => part.Bootstrap)])],
            Notes = [.. sensitivity.Parts.Select(Finding).Append(draws).OfType<string>()],
        };
    }
}
