using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

internal sealed class StoredModelView(StoredModel model) : View
{
    private string Title =>
        $"load {model.Name}{(model.Converged ? "" : " (not converged)")}: "
        + $"{Wording.Shorten(model.Spec.ToString(), 300)}";

    private string Facts =>
        $"Fitted to {Wording.Count(model.Record.Rows, "row")}. It scores rows with score({model.Name}), "
        + "and cannot estimate effects.";

    public override IEnumerable<Grid> Summary() => [new(Title) { Notes = [Facts] }];

    public override IEnumerable<Grid> Full() =>
        [
            new(Title)
            {
                Header = ["term", "estimate", "std. error"],
                Rows = [.. model.Coefficients.Select(Row)],
                Notes = [Facts],
            },
        ];

    public override IEnumerable<Grid> Saved() => Full();

    public override IEnumerable<(string List, Fields Record)> Records() =>
        model.Coefficients.Select(one =>
            (
                "stored_coefficients",
                new Fields
                {
                    ["model"] = model.Name,
                    ["arm"] = one.Arm,
                    ["term"] = one.Term,
                    ["estimate"] = one.Estimate,
                    ["se"] = one.StandardError,
                }
            )
        );

    private static string[] Row(Coefficient one)
    {
        int decimals = Digits.For(one.StandardError);
        return
        [
            new Cell(null, one.Arm, one.Term).ToString(),
            Digits.Fixed(one.Estimate, decimals),
            Digits.Fixed(one.StandardError, decimals),
        ];
    }
}
