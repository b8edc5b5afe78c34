using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

internal sealed class BalanceView(Balance balance) : View
{
    private const string Legend =
        "SMD: standardised difference, treated less control. Ratio: of the variances. KS: Kolmogorov-Smirnov distance.";

    public static Canvas Plot(string? title, IReadOnlyList<Model> models, IReadOnlyList<BalanceRow> rows)
    {
        IReadOnlyDictionary<string, double> ByTerm(IEnumerable<BalanceRow> some, Func<BalanceRow, double> value) =>
            some.DistinctBy(row => row.Term).ToDictionary(row => row.Term, value);
        bool oneStart = rows.GroupBy(row => row.Term).All(term => term.DistinctBy(row => row.SmdBefore).Count() == 1);
        return BalancePlot.Of(
            title,
            [
                (
                    oneStart ? "unweighted" : $"unweighted, {models[0].Name}",
                    ByTerm(oneStart ? rows : rows.Where(row => row.Model == models[0].Name), row => row.SmdBefore)
                ),
                .. models.Select(model =>
                    (model.Label, ByTerm(rows.Where(row => row.Model == model.Name), row => row.SmdAfter))
                ),
            ]
        );
    }

    /// <summary>The columns of one model, before and after.</summary>
    public static Grid Columns(string title, IReadOnlyList<BalanceRow> rows) =>
        new(title)
        {
            Header = ["column", "", "treated", "control", "SMD", "ratio", "KS"],
            Labels = 2,
            Rows =
            [
                .. rows.SelectMany(row =>
                    (string[][])[Cells(row.Term, "before", row.Before, row), Cells("", "after", row.After, row)]
                ),
            ],
            Notes = rows.Any(row => double.IsNaN(row.Before.VarianceRatio + row.After.VarianceRatio + row.SmdAfter))
                ?
                [
                    Legend,
                    $"{Digits.None}: an arm's variance is not positive, as for a constant column or under negative complier weights.",
                ]
                : [Legend],
        };

    public override IEnumerable<Grid> Summary() =>
        [
            .. balance.Models.Select(model =>
                Columns($"{Heading("balance", balance)}: model {model.Label}", [.. Of(model)])
            ),
            Overall(),
        ];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [
            .. balance.Models.SelectMany(model =>
                Of(model)
                    .Select(row =>
                        (
                            "balance",
                            new Fields
                            {
                                ["model"] = row.Model,
                                ["term"] = row.Term,
                                ["smd_before"] = row.SmdBefore,
                                ["smd_after"] = row.SmdAfter,
                                ["ks_before"] = row.KsBefore,
                                ["ks_after"] = row.KsAfter,
                                ["treated_before"] = row.Before.TreatedMean,
                                ["control_before"] = row.Before.ControlMean,
                                ["treated_after"] = row.After.TreatedMean,
                                ["control_after"] = row.After.ControlMean,
                                ["variance_ratio_before"] = row.Before.VarianceRatio,
                                ["variance_ratio_after"] = row.After.VarianceRatio,
                                ["converged"] = model.Converged,
                            }
                        )
                    )
            ),
            .. balance.Models.Zip(balance.Distances, (model, distance) =>
                ("balance_overall", Overall(model, distance))
            ),
        ];

    private static Fields Overall(Model model, Distance distance)
    {
        ArmWeights weights = ArmWeights.After(model.Score);
        return new Fields
        {
            ["model"] = model.Name,
            ["q"] = distance.Q,
            ["kernel"] = distance.Kernel,
            ["effective_treated"] = weights.EffectiveSize(true),
            ["effective_control"] = weights.EffectiveSize(false),
            ["largest_share_treated"] = weights.LargestShare(true),
            ["largest_share_control"] = weights.LargestShare(false),
        };
    }

    private static string[] Cells(string term, string when, Comparison arms, BalanceRow row)
    {
        int decimals = Digits.For(Math.Max(Math.Abs(row.Before.TreatedMean), Math.Abs(row.Before.ControlMean)));
        return
        [
            term,
            when,
            Digits.Fixed(arms.TreatedMean, decimals),
            Digits.Fixed(arms.ControlMean, decimals),
            Digits.Fixed(arms.StandardisedDifference, 3),
            Digits.Fixed(arms.VarianceRatio, 2),
            Digits.Fixed(arms.Ks, 3),
        ];
    }

    private IEnumerable<BalanceRow> Of(Model model) => balance.Rows.Where(row => row.Model == model.Name);

    private Grid Overall()
    {
        ArmWeights[] weights = [.. balance.Models.Select(model => ArmWeights.After(model.Score))];
        string[] Row(string label, Func<int, string> cell) => [label, .. Vectors.Indices(weights.Length).Select(cell)];
        string Largest(int m, Func<BalanceRow, double> value) =>
            Digits.Fixed(Of(balance.Models[m]).Select(row => Math.Abs(value(row))).DefaultIfEmpty(0).Max(), 3);
        string Kernel(IGrouping<(int Owner, string Population), (Model First, Distance Second)> group) =>
            group.Key.Owner < 0
                ? $"{Wording.List(group.Select(pair => pair.First.Name))}: no covariate, so no Q."
                : $"Q of {Wording.List(group.Select(pair => pair.First.Name))} is for {group.Key.Population}, on the {group.First().Second.Kernel} over the "
                    + $"columns of {balance.Models[group.Key.Owner].Name}.";
        return new Grid($"{Heading("balance", balance)}: overall, after weighting")
        {
            Header = ["", .. balance.Models.Select(model => model.Label)],
            Rows =
            [
                Row("largest SMD", m => Largest(m, row => row.SmdAfter)),
                Row("largest KS", m => Largest(m, row => row.KsAfter)),
                Row("distance Q", m => Digits.Scientific(balance.Distances[m].Q)),
                Row("effective rows, treated", m => Digits.Fixed(weights[m].EffectiveSize(true), 0)),
                Row("effective rows, control", m => Digits.Fixed(weights[m].EffectiveSize(false), 0)),
                Row("largest weight, treated", m => Digits.Percent(weights[m].LargestShare(true), 2)),
                Row("largest weight, control", m => Digits.Percent(weights[m].LargestShare(false), 2)),
            ],
            Notes =
            [
                .. balance
                    .Models.Zip(balance.Distances)
                    .GroupBy(pair => (pair.Second.Owner, pair.Second.Whom))
                    .Select(Kernel),
                "Among Qs of one kind, lower is better. A weight is shown as a share of its arm.",
                .. balance.Models.Any(model => model.Spec.HasInstrument)
                    ?
                    [
                        "Complier weights of opposite sign cancel, so a small share of compliers leaves few effective rows.",
                    ]
                    : Array.Empty<string>(),
            ],
        };
    }
}
