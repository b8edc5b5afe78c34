using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

internal sealed class TestView(SpecificationTest test) : View
{
    public override IEnumerable<Grid> Summary() =>
        [
            new($"{Heading("test", test)}: does the score's form fit the data?")
            {
                Header = ["model", "KS", "p-value", "CvM", "p-value"],
                Rows =
                [
                    .. test.Rows.Select(row =>
                        (string[])
                            [
                                NameOf(row.Fitted),
                                Digits.Fixed(row.Ks, Decimals ?? Digits.For(row.Ks)),
                                Digits.Probability(row.KsP),
                                Digits.Fixed(row.Cvm, Decimals ?? Digits.For(row.Cvm)),
                                Digits.Probability(row.CvmP),
                            ]
                    ),
                ],
                Notes =
                [
                    $"A small p-value says that it does not. {Wording.Count(test.Draws)} multiplier draws.",
                    .. test.Rows.Any(row => double.IsNaN(row.KsP))
                        ? [$"{Digits.None}: the model is saturated, so it cannot be wrong."]
                        : Array.Empty<string>(),
                ],
            },
        ];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        test.Rows.Select(row =>
            (
                "tests",
                new Fields
                {
                    ["model"] = row.Model,
                    ["ks"] = row.Ks,
                    ["cvm"] = row.Cvm,
                    ["ks_p"] = row.KsP,
                    ["cvm_p"] = row.CvmP,
                    ["converged"] = row.Fitted.Converged,
                }
            )
        );
}
