using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>Each model's bounds by Γ, and the Γ at which its finding is lost.</summary>
internal sealed partial class SensitivityView(Sensitivity sensitivity) : View
{
    private int Places =>
        Decimals
        ?? EstimateText.Decimals(
            sensitivity.Effect.Estimates.Select(one => one.StandardError),
            sensitivity.Effect.Estimates.Select(one => one.Estimate)
        );

    private EstimateWords Words => new(sensitivity) { Names = Names };

    private Uncertainty Uncertainty => Words.Question.Uncertainty;

    private bool HasIntervals => Uncertainty.Draws > 0;

    private string Meaning => $"bounds on the {Words.Meaning}";

    /// <summary>The finding of one model, in a sentence.</summary>
    public string Finding(ResultPart part)
    {
        SensitivityRow first = Of(part).First();
        string estimate =
            "estimate of "
            + $"{Digits.Fixed(first.Bounded.Value, Places)}{(sensitivity.Parts.Count > 1 ? $" by {NameOf(part.Model)}" : "")}";
        return double.IsInfinity(first.GammaZero)
            ? $"No hidden confounder could bring the {estimate} to zero."
            : "A hidden confounder would have to change the odds of treatment by a factor of "
                + $"{Digits.Fixed(first.GammaZero, 2)} to bring the {estimate} to zero.";
    }

    public override IEnumerable<Grid> Summary() =>
        [
            Table(
                Names.IsForReaders
                    ? $"The {Meaning}"
                    : $"{Heading("sensitivity", sensitivity)} of {sensitivity.Effect.Name}: {Meaning}"
            ),
        ];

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
                    ["question"] = $"The {Meaning}. {Words.Coding()}",
                }
            )
        );

    private IEnumerable<SensitivityRow> Of(ResultPart part) =>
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

        string? draws = EstimateText.DrawNote(Uncertainty, $"[{EstimateText.Interval(Uncertainty)}s]");
        return new Grid(title)
        {
            Header = ["gamma", .. sensitivity.Parts.Select(part => NameOf(part.Model))],
            Rows = [.. rows, .. EstimateText.DrawRows(sensitivity.Parts)],
            Notes =
            [
                Words.Coding(),
                .. sensitivity.Parts.Select(Finding).Append(draws).OfType<string>(),
                .. Names.IsForReaders ? Caveats.Of([sensitivity]) : [],
            ],
        };
    }
}
