using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Checks;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// The table that journals print: each variable in each arm, before and after one model's weighting, in one group.
/// </summary>
internal sealed class TableOne
{
    private readonly Model model;
    private readonly Subgroup group;
    private readonly Labels labels;
    private readonly TableOneLine[] lines;
    private readonly Characteristic[] added;

    /// <summary>For each arm, the control first.</summary>
    private readonly int[] rows;
    private readonly IReadOnlyList<string> roles;
    private readonly double[] effectiveBefore;
    private readonly double[] effectiveAfter;

    private TableOne(Model model, Slice slice, IEnumerable<Characteristic> added, Compute compute)
    {
        RequireArms(model.Plan);

        (this.model, group, labels, this.added) = (model, slice.Group, Labels.Of(model), [.. added]);
        ArmWeighting weighting = slice.Weighting;
        roles = weighting.ArmNames;
        int[] arms = Vectors.Indices(model.Arms.Count);
        int[] armOfRow = weighting.ArmOfRow;
        Weights[] before = Array.ConvertAll(arms, arm => weighting.Unweighted(arm, group));
        Weights[] after = Array.ConvertAll(arms, arm => weighting.Arm(arm, group));
        rows = Array.ConvertAll(arms, arm =>
            Vectors.Where(armOfRow.Length, row => armOfRow[row] == arm && group.Has(row)).Length
        );
        effectiveBefore = Array.ConvertAll(before, arm => arm.EffectiveSize);
        effectiveAfter = Array.ConvertAll(after, arm => arm.EffectiveSize);

        static double[][] Shares(Weights[] weights) => Array.ConvertAll(weights, arm => arm.Shares);
        double[] mass = weighting.Sample.Mass;
        double[] overall = new Weights(
            RowVariable.Fixed(Vectors.Build(mass.Length, row => group.Has(row) ? 1 : 0)),
            mass
        ).Shares;
        Characteristic[] variables =
        [
            .. Characteristic
                .Of(Frame)
                .Concat(this.added)
                .GroupBy(
                    one => one.Key,
                    (_, same) => same.First() with { WantsMedian = same.Any(one => one.WantsMedian) }
                ),
        ];
        variables = slice.Rows is null
            ? variables
            : Array.ConvertAll(variables, one => one with { Values = one.Values.Take(slice.Rows) });
        var found = new TableOneLine[variables.Length][];
        compute.For(variables.Length, j =>
            found[j] = [.. TableOneLine.All(variables[j], armOfRow, overall, Shares(before), Shares(after))]
        );
        lines = [.. found.SelectMany(same => same)];
    }

    /// <summary>The average of one table over imputed copies.</summary>
    private TableOne(Model pooled, TableOne[] copies)
    {
        TableOne first = copies[0];
        double[] Mean(Func<TableOne, double[]> values) =>
            Vectors.Build(first.rows.Length, arm => copies.Average(copy => values(copy)[arm]));

        (model, group, labels, added, roles) = (pooled, first.group, first.labels, first.added, first.roles);
        rows = Array.ConvertAll(Mean(copy => Matrix.Over(copy.rows).Data), count => (int)Math.Round(count));
        (effectiveBefore, effectiveAfter) = (Mean(copy => copy.effectiveBefore), Mean(copy => copy.effectiveAfter));
        lines =
        [
            .. copies
                .SelectMany(copy => copy.lines)
                .GroupBy(
                    line => (line.Of.Key, line.Level, line.IsMissing),
                    (_, same) => TableOneLine.Average([.. same])
                ),
        ];
    }

    public Model Model => model;

    private bool IsPooled => model.Copies.Count > 0;

    private ModelFrame Frame => model.Plan.Frame;

    private bool HasSampling => model.Spec.Sampling is not null;

    private string Treatment => labels.Covariate(model.Spec.Left);

    private int[] Order => ArmWords.Order(model.Arms.Count);

    public static void RequireArms(ModelPlan model)
    {
        if (model.Spec.IsDose)
        {
            throw Evaluator.Mistake(
                $"Table 1 compares arms, and model {model.Name} has a dose. "
                    + "Use layout=columns for each column's correlation with it."
            );
        }
    }

    /// <summary>
    /// One for each model and group, with the statement's added variables and any <paramref name="more"/>.
    /// </summary>
    public static TableOne[] Of(Balance balance, Func<Model, Characteristic[]> more, Compute compute) =>
        balance.Copies.Count > 0
            ? Average(balance.Copies.SelectMany(copy => Of(copy, more, compute)), balance.Models)
            :
            [
                .. from m in Enumerable.Range(0, balance.Models.Count)
                let added = balance.Layout.Added[m].Concat(more(balance.Models[m]))
                from slice in balance.Models[m].Plan.Study.Slices(balance.Models[m], balance.Groups[m], compute)
                select new TableOne(balance.Models[m], slice, added, compute),
            ];

    /// <summary>
    /// On all the model's rows or, where it has its own groups, in each cohort or in the first period.
    /// </summary>
    public static TableOne[] Of(Model model, Func<Model, Characteristic[]> more, Compute compute) =>
        model.Copies.Count > 0
            ? Average(model.Copies.SelectMany(copy => Of(copy, more, compute)), [model])
            :
            [
                .. model
                    .Plan.Study.Slices(model, null, compute)
                    .Take(model.Spec.HasHistory ? 1 : int.MaxValue)
                    .Select(slice => new TableOne(model, slice, more(model), compute)),
            ];

    /// <summary>
    /// <paramref name="by"/> made the groups. With no <paramref name="decimals"/>, each variable's spread sets them.
    /// <paramref name="name"/> tells its model from those of other tables.
    /// </summary>
    public Grid ToGrid(Expression? by, int? decimals, string? name = null)
    {
        string within = group.Label is null
            ? ""
            : $", {(by is null ? model.Plan.Study.SlicedBy ?? "group" : labels.Categories(by) + ":")} {group.Label}";

        within = (name is null ? "" : $" ({name})") + within;

        // Complier weights of both signs give noisy arms, so for those the table is of who complies.
        if (model.Spec.HasInstrument)
        {
            return ProfileTable.Of(model, decimals, added, group, within);
        }

        string[][] columns =
        [
            ["", "", "", ""],
            ["Before weighting", "Overall", $"n = {Wording.Count(rows.Sum())}", ""],
            .. Headings("Before weighting", HasSampling ? effectiveBefore : null),
            .. Headings("After weighting", effectiveAfter),
            .. IsPooled
                ?
                [
                    ["After weighting", "worst SMD", "", ""],
                ]
                : Array.Empty<string[]>(),
        ];
        List<string[]> body = [];
        foreach (var same in lines.GroupBy(line => line.Of.Key))
        {
            body.AddRange(Rows([.. same], columns.Length, decimals));
        }

        return new Grid($"Characteristics by {Treatment}, before and after weighting{within}")
        {
            Header = Array.ConvertAll(columns, OnOneLine),
            StackedHeader =
            [
                .. Enumerable.Range(0, 4).Select(line => Array.ConvertAll(columns, column => column[line])),
            ],
            Rows = body,
            IsWhole = true,
            Notes =
            [
                .. Notes(
                    body.Any(row => row.Skip(1).Any(cell => cell.Contains(Digits.None, StringComparison.Ordinal)))
                ),
            ],
        };
    }

    /// <summary>A record for each line and arm, with plain names and every digit.</summary>
    public IEnumerable<Fields> Records() =>
        from line in lines
        from arm in Order
        select new Fields
        {
            ["model"] = model.Name,
            ["group"] = @group.Label,
            ["variable"] = line.Of.Variable.ToString(),
            ["level"] = line.Level,
            ["missing"] = line.IsMissing,
            ["arm"] = model.Arms[arm],
            ["n"] = rows[arm],
            ["effective_before"] = effectiveBefore[arm],
            ["effective_after"] = effectiveAfter[arm],
            ["mean_before"] = line.Before.Arms[arm].Mean,
            ["sd_before"] = line.IsQuantity ? line.Before.Arms[arm].StandardDeviation : double.NaN,
            ["mean_after"] = line.After.Arms[arm].Mean,
            ["sd_after"] = line.IsQuantity ? line.After.Arms[arm].StandardDeviation : double.NaN,
            ["smd_before"] = line.Before.StandardisedDifference,
            ["smd_after"] = line.After.StandardisedDifference,
            ["converged"] = model.Converged,
            ["smd_worst_copy"] = line.WorstCopy,
            ["median_before"] = line.Before.Arms[arm].Quartiles?[1],
            ["q1_before"] = line.Before.Arms[arm].Quartiles?[0],
            ["q3_before"] = line.Before.Arms[arm].Quartiles?[2],
            ["median_after"] = line.After.Arms[arm].Quartiles?[1],
            ["q1_after"] = line.After.Arms[arm].Quartiles?[0],
            ["q3_after"] = line.After.Arms[arm].Quartiles?[2],
        };

    private static TableOne[] Average(IEnumerable<TableOne> ofCopies, IReadOnlyList<Model> pooled) =>
        [
            .. ofCopies.GroupBy(
                table => (table.model.Name, table.group.Label),
                (key, same) => new TableOne(pooled.First(model => model.Name == key.Name), [.. same])
            ),
        ];

    /// <summary>As in "Treated, after (n = 403, effective 350)".</summary>
    private static string OnOneLine(string[] heading)
    {
        string when = heading[0].Split(' ')[0].ToLowerInvariant();
        string sizes = string.Join(", ", heading[2..].Where(size => size.Length > 0));
        return when.Length == 0 ? "" : $"{heading[1]}, {when}{(sizes.Length > 0 ? $" ({sizes})" : "")}";
    }

    private static string LevelName(TableOneLine line)
    {
        if (line.Of.Values is NumberColumn { IsLogical: true } && line.Level is { } truth)
        {
            return truth == "TRUE" ? "yes" : "no";
        }

        return line.Level ?? "missing, n (%)";
    }

    /// <summary>The four lines above each column of one half of the table.</summary>
    private IEnumerable<string[]> Headings(string when, double[]? effective)
    {
        foreach (int arm in Order)
        {
            string size = effective is null ? "" : $"effective {Digits.Fixed(effective[arm], 0)}";
            yield return [when, ArmName(arm), $"n = {Wording.Count(rows[arm])}", size];
        }

        yield return [when, "SMD", "", ""];
    }

    private string ArmName(int arm) => ArmWords.Of(model, roles, arm);

    /// <summary>For a yes-or-no variable, the line that says it all.</summary>
    private static TableOneLine? YesLine(TableOneLine[] same)
    {
        TableOneLine[] levels =
        [
            .. same.Where(line => line.Level is not null).OrderBy(line => line.Level, StringComparer.OrdinalIgnoreCase),
        ];
        return
            Array.ConvertAll(levels, line => line.Level!.ToUpperInvariant())
                is ["0", "1"]
                    or ["FALSE", "TRUE"]
                    or ["NO", "YES"]
            ? levels[1]
            : null;
    }

    private IEnumerable<string[]> Rows(TableOneLine[] same, int width, int? decimals)
    {
        Characteristic one = same[0].Of;
        string name = labels.Variable(one);
        TableOneLine? yes = YesLine(same);
        if (one.Levels is not null && yes is null)
        {
            yield return [$"{name}, n (%)", .. Enumerable.Repeat("", width - 1)];
        }

        foreach (TableOneLine line in same.Where(line => yes is null || line.IsMissing || line == yes))
        {
            string label =
                line == yes ? $"{name}, n (%)"
                : !line.IsQuantity ? Grid.Indent + LevelName(line)
                : $"{name}, {(one.WantsMedian ? "median (quartiles)" : "mean (SD)")}";
            yield return
            [
                label,
                Cell(line, line.Overall, rows.Sum(), decimals),
                .. Cells(line, line.Before, decimals),
                .. Cells(line, line.After, decimals),
                .. IsPooled ? [Digits.Fixed(line.WorstCopy, Math.Max(2, decimals ?? 3))] : Array.Empty<string>(),
            ];
        }
    }

    private IEnumerable<string> Cells(TableOneLine line, Profile profile, int? decimals) =>
        [
            .. Order.Select(arm => Cell(line, profile.Arms[arm], rows[arm], decimals)),
            Digits.Fixed(profile.StandardisedDifference, Math.Max(2, decimals ?? 3)),
        ];

    private static string Cell(TableOneLine line, ArmProfile own, int rows, int? decimals)
    {
        int places = decimals
            ?? EstimateText.Decimals(
                line.Before.Arms.Select(arm => arm.StandardDeviation),
                line.Before.Arms.Select(arm => arm.Mean)
            );

        double count = own.Present == 0 ? 0 : rows * own.Present * own.Mean;
        return own.Quartiles is [var low, var median, var high] ? EstimateText.WithRange(median, low, high, places)
            : line.IsQuantity ? EstimateText.WithError(own.Mean, own.StandardDeviation, places)
            : $"{Digits.Fixed(count, 0)} ({Digits.Percent(own.Mean)})";
    }

    private IEnumerable<string> Notes(bool hasGaps)
    {
        string difference =
            model.Plan.HasSeveralArms ? "the largest standardised difference between two arms"
            : model.Spec.Design == ModelDesign.Did ? "standardised difference, the cohort less its controls"
            : $"standardised difference of the means, {ArmName(1)} less {ArmName(0)}";
        string everyGroup =
            group.Label is null || model.Spec.Design == ModelDesign.Did ? "" : " in all groups together";
        yield return $"SMD: {difference}, over the root of the average of their unweighted variances{everyGroup}.";

        if (!model.Plan.HasSeveralArms && ArmName(1) == "Treated" && model.Arms[1] != "TRUE" && model.Spec.IsPlain)
        {
            yield return $"Treated: {Treatment} = {model.Arms[1]}.";
        }

        string people = EstimateText.People(model.Fitted.Population, 0, [model]);
        yield return model.IsCrude
            ? "Not weighted for the covariates, so the two halves are the same."
            : $"The weights stand for {people}. Weighted counts are scaled to the arm's n.";
        foreach (string fact in new ModelView(model).LeftOut())
        {
            yield return fact;
        }

        if (!model.Converged)
        {
            yield return "The score did not converge.";
        }

        if (IsPooled)
        {
            yield return $"Averages over {model.CopyCount} imputed copies. "
                + "The worst SMD is that of the least balanced copy.";
        }

        if (HasSampling)
        {
            yield return "Sampling weights apply both before and after.";
        }

        if (lines.Any(line => line.IsMissing))
        {
            yield return "Where values are missing, the other lines describe the rows that have one.";
        }

        if (hasGaps)
        {
            yield return $"{Digits.None}: too few values, or a variance that is not positive.";
        }
    }
}
