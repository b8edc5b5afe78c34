using Ips.Lang.Diagnostics;
using Ips.Runtime.Checks;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

internal sealed class BalanceView(Balance balance) : View
{
    private const string Legend =
        "SMD: standardised difference, treated less control. Ratio: of the variances. KS: Kolmogorov-Smirnov distance.";

    public bool IsTableOne { get; init; } = balance.Layout.IsTableOne == true;

    /// <summary>The columns of one model before and after, in a table for each group and arm.</summary>
    public static IEnumerable<Grid> Columns(
        string title,
        Model model,
        IEnumerable<BalanceRow> rows,
        string groups = "group",
        int? decimals = null
    )
    {
        Labels labels = Labels.Of(model);
        groups = model.Plan.Study.SlicedBy ?? groups;
        foreach (var same in rows.GroupBy(row => (row.Group, row.Arm)))
        {
            string group = same.Key.Group is { } label ? $", {groups} {label}" : "";
            string arm = same.Key.Arm is { } name ? $", {name} against {model.Arms[0]}" : "";
            if (model.Spec.IsDose)
            {
                yield return new Grid(title + group)
                {
                    Header = ["column", "before", "after"],
                    Rows =
                    [
                        .. same.Select(row =>
                            new[]
                            {
                                labels.Term(row.Column),
                                Digits.Fixed(row.CorrelationBefore, 3),
                                Digits.Fixed(row.CorrelationAfter, 3),
                            }
                        ),
                    ],
                    Notes =
                    [
                        "Each column's correlation with the dose. Only these columns are balanced, "
                            + "so a square that matters must be in the formula.",
                    ],
                };
                continue;
            }

            string gaps =
                $"{Digits.None}: an arm's variance is not positive, "
                + "as for a constant column or under negative complier weights.";
            yield return new Grid(title + group + arm)
            {
                Header =
                [
                    "column",
                    "",
                    .. model.Spec.Design == ModelDesign.Dropout
                        ? ["lost", "staying"]
                        : (string[])["treated", "control"],
                    "SMD",
                    "ratio",
                    "KS",
                ],
                Labels = 2,
                Rows =
                [
                    .. same.SelectMany(row =>
                        (string[][])
                            [
                                Cells(labels.Term(row.Column), "before", row.Before, row, decimals),
                                Cells("", "after", row.After, row, decimals),
                                .. model.Copies.Count > 0
                                    ?
                                    [
                                        ["", "worst copy", "", "", Digits.Fixed(row.WorstCopy, 3), "", ""],
                                    ]
                                    : Array.Empty<string[]>(),
                            ]
                    ),
                ],
                Notes = same.Any(row => double.IsNaN(row.Before.VarianceRatio + row.After.VarianceRatio + row.SmdAfter))
                    ? [Legend, gaps]
                    : [Legend],
            };
        }
    }

    public override IEnumerable<Grid> Summary() => IsTableOne ? AsTableOne().Summary() : ByColumn();

    public override IEnumerable<Grid> Saved() => IsTableOne ? AsTableOne().Saved() : base.Saved();

    public override Canvas Plot(Compute compute) => new BalanceFigure(balance.Models, balance.Rows).Draw();

    private TableOneView AsTableOne() =>
        new(TableOne.Of(balance, _ => [], new Compute(1, default)), balance.Layout.By, this) { Decimals = Decimals };

    /// <summary>The tables of <c>layout=columns</c>. The last compares the models overall.</summary>
    public IEnumerable<Grid> ByColumn()
    {
        string heading = Heading("balance", balance);
        foreach ((Model model, WeightCheck[] checks) in balance.Models.Zip(balance.Checks))
        {
            IEnumerable<Grid> pairs = model.Plan.HasSeveralArms
                ? checks.Select(check =>
                    WorstPairs($"{heading}: model {NameOf(model)}", model, check, Labels.Of(model))
                )
                : [];
            string groups = balance.Layout.By is { } by ? $"{Labels.Of(model).Categories(by)}:" : "group";
            IEnumerable<Grid> columns = Columns(
                $"{heading}: model {NameOf(model)}",
                model,
                Of(model),
                groups,
                Decimals
            );
            IEnumerable<Grid> assigned = Columns(
                    $"{heading}: model {NameOf(model)}, the instrument's own arms",
                    model,
                    OfInstrument(model),
                    groups,
                    Decimals
                )
                .Select(grid =>
                    grid with
                    {
                        Header = ["column", "", "assigned", "unassigned", .. grid.Header.Skip(4)],
                        Notes = ["SMD: assigned less unassigned."],
                    }
                );
            IEnumerable<Grid> profile = model.Spec.HasInstrument ? [ProfileTable.Of(model, Decimals)] : [];
            foreach (Grid grid in columns.Concat(pairs).Concat(assigned).Concat(profile))
            {
                yield return grid;
            }
        }

        yield return Overall();
    }

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [
            .. balance
                .Models.Zip(balance.Checks)
                .SelectMany(pair => Of(pair.First).Select(row => ("balance", Record(row, pair.First, pair.Second)))),
            .. balance
                .Models.SelectMany((model, m) => OverallRecords(model, balance.Checks[m], balance.Distances[m]))
                .Select(record => ("balance_overall", record)),
            .. balance.Models.SelectMany(model =>
                OfInstrument(model).Select(row => ("balance_instrument", Record(row, model, [])))
            ),
            .. balance.Models.Where(model => model.Spec.HasInstrument).SelectMany(ProfileTable.Records),
        ];

    private static Smd? Worst(WeightCheck check, string column) =>
        check.Smds.Where(gap => gap.Column == column).MaxBy(gap => Math.Abs(gap.Standardised));

    private static string Pair(Model model, Smd gap) => $"{model.Arms[gap.Arm]} against {model.Arms[gap.Other]}";

    private static Grid WorstPairs(string title, Model model, WeightCheck check, Labels labels) =>
        new($"{title}{check.Group.In}, the worst pair of arms after weighting")
        {
            Header = ["column", "pair", "SMD"],
            Labels = 2,
            Rows =
            [
                .. model
                    .Covariates.ToCompare.Select(column => Worst(check, column.Name))
                    .OfType<Smd>()
                    .Select(gap =>
                        new[]
                        {
                            labels.Term(model.Covariates[gap.Column]),
                            Pair(model, gap),
                            Digits.Fixed(gap.Standardised, 3),
                        }
                    ),
            ],
        };

    private static Fields Record(BalanceRow row, Model model, WeightCheck[] checks)
    {
        Smd? worst = row.Arm is null ? null : Worst(checks.First(check => check.Group.Label == row.Group), row.Term);
        return new Fields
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
            ["group"] = row.Group,
            ["arm"] = row.Arm,
            ["worst_pair"] = worst is null ? null : Pair(model, worst),
            ["worst_smd"] = worst?.Standardised,
            ["worst_copy"] = row.WorstCopy,
            ["correlation_before"] = row.CorrelationBefore,
            ["correlation_after"] = row.CorrelationAfter,
        };
    }

    private static IEnumerable<Fields> OverallRecords(Model model, WeightCheck[] checks, Distance distance) =>
        from check in checks
        from arm in Enumerable.Range(1, check.Arms.Count - 1)
        select new Fields
        {
            ["model"] = model.Name,
            ["q"] = distance.Q,
            ["kernel"] = distance.Kernel,
            ["effective_treated"] = check.Arms[arm].Effective,
            ["effective_control"] = check.Arms[0].Effective,
            ["largest_share_treated"] = check.Arms[arm].LargestShare,
            ["largest_share_control"] = check.Arms[0].LargestShare,
            ["group"] = check.Group.Label,
            ["arm"] = model.Plan.ArmLabel(arm),
        };

    private static string[] Cells(string term, string when, Comparison arms, BalanceRow row, int? asked)
    {
        int decimals = asked
            ?? Digits.For(Math.Max(Math.Abs(row.Before.TreatedMean), Math.Abs(row.Before.ControlMean)));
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

    private IEnumerable<BalanceRow> OfInstrument(Model model) =>
        balance.InstrumentRows.Where(row => row.Model == model.Name);

    private bool IsOfDose => balance.Models[0].Spec.IsDose;

    private bool HasQ => balance.Models[0].Spec.IsPlain;

    private Grid Overall()
    {
        string LargestKs(Model model) => Digits.Fixed(Of(model).Select(row => row.KsAfter).DefaultIfEmpty(0).Max(), 3);
        string LargestSmd(WeightCheck[] checks) =>
            Digits.Fixed(
                checks.Where(check => check.Smds.Count > 0).Select(check => check.LargestSmd).DefaultIfEmpty(0).Max(),
                3
            );

        string compliers =
            "Complier weights of opposite sign cancel, so a small share of compliers leaves few effective rows.";
        return new Grid($"{Heading("balance", balance)}: overall, after weighting")
        {
            Header = ["", .. balance.Models.Select(NameOf)],
            Rows =
            [
                .. IsOfDose
                    ?
                    [
                        [
                            "largest correlation",
                            .. balance.Models.Select(model =>
                                Digits.Fixed(
                                    Of(model).Select(row => Math.Abs(row.CorrelationAfter)).DefaultIfEmpty(0).Max(),
                                    3
                                )
                            ),
                        ],
                    ]
                    : (string[][])
                        [
                            ["largest SMD", .. balance.Checks.Select(LargestSmd)],
                            .. balance.InstrumentRows.Count == 0
                                ? []
                                : (string[][])
                                    [
                                        [
                                            "  in the instrument's arms",
                                            .. balance.Checks.Select(checks =>
                                                checks[0].OfInstrument is null
                                                    ? ""
                                                    : LargestSmd([.. checks.Select(check => check.OfInstrument!)])
                                            ),
                                        ],
                                    ],
                            ["largest KS", .. balance.Models.Select(LargestKs)],
                        ],
                .. HasQ
                    ?
                    [
                        ["distance Q", .. balance.Distances.Select(distance => Digits.Scientific(distance.Q))],
                    ]
                    : Array.Empty<string[]>(),
                .. ArmRows("effective rows", arm => Digits.Fixed(arm.Effective, 0)),
                .. ArmRows("largest weight", arm => Digits.Percent(arm.LargestShare, 2)),
            ],
            Notes =
            [
                .. HasQ ? KernelNotes() : [],
                .. balance.Copies.Count > 0
                    ?
                    [
                        $"Averages over {balance.Copies.Count} imputed copies. "
                            + "The largest SMD is that of the worst copy.",
                    ]
                    : Array.Empty<string>(),
                (HasQ ? "Among Qs of one kind, lower is better. " : "") + "A weight is shown as a share of its arm.",
                .. balance.Models[0].Spec.HasHistory
                    ? ["In each period the weights are those so far, without that period's numerator."]
                    : Array.Empty<string>(),
                .. balance.Models.Any(model => model.Spec.HasInstrument) ? [compliers] : Array.Empty<string>(),
            ],
        };
    }

    private IEnumerable<string[]> ArmRows(string label, Func<ArmSize, string> cell)
    {
        var places = balance
            .Checks.SelectMany(checks => checks)
            .SelectMany(check =>
                ArmWords
                    .InOrder(check.Arms)
                    .Select(arm =>
                        (
                            check.Group.Label,
                            In: balance.SlicedBy is { } by ? $", {by} {check.Group.Label}" : check.Group.In,
                            Arm: arm.Name
                        )
                    )
            );
        foreach (var place in places.Distinct())
        {
            string Cell(WeightCheck[] checks) =>
                checks
                    .Where(check => check.Group.Label == place.Label)
                    .SelectMany(check => check.Arms)
                    .Where(arm => arm.Name == place.Arm)
                    .Select(cell)
                    .FirstOrDefault("");

            yield return [$"{label}, {place.Arm}{place.In}", .. balance.Checks.Select(Cell)];
        }
    }

    private IEnumerable<string> KernelNotes()
    {
        foreach (
            var same in balance
                .Distances.Zip(balance.Models)
                .GroupBy(pair => (pair.First.Owner, pair.First.Form, pair.First.Kernel), pair => NameOf(pair.Second))
        )
        {
            (int owner, string form, string kernel) = same.Key;
            yield return owner < 0
                ? $"{Wording.List(same)}: {kernel}, so no Q."
                : $"Q of {Wording.List(same)} is for {form}, "
                    + $"on the {kernel} over the columns of {NameOf(balance.Models[owner])}.";
        }
    }
}
