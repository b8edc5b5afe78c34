using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// Who the compliers are: each covariate's mean among them, beside the always-takers and the never-takers.
/// </summary>
internal static class ProfileTable
{
    /// <summary><paramref name="within"/> names the <paramref name="group"/> in the title.</summary>
    public static Grid Of(
        Model model,
        int? decimals,
        IEnumerable<Characteristic>? added = null,
        Subgroup? group = null,
        string within = ""
    )
    {
        (Line[] lines, (Measured Share, Measured[] Means)[] kinds) = Profile(model, added ?? [], group ?? Subgroup.All);
        string[] Row(string label, IEnumerable<Measured> cells, bool isShare)
        {
            Measured[] all = [.. cells];
            int places = decimals
                ?? EstimateText.Decimals(
                    all.Select(one => one.StandardError).Where(double.IsFinite).DefaultIfEmpty(0),
                    all.Select(one => one.Value)
                );
            string Cell(Measured one) =>
                double.IsNaN(one.Value) ? Digits.None
                : isShare ? $"{Digits.Percent(one.Value)} ({Digits.Fixed(100 * one.StandardError, 1)})"
                : EstimateText.WithError(one.Value, one.StandardError, places);

            return [label, .. all.Select(Cell)];
        }

        string[] gaps = kinds.Any(kind => kind.Means.Any(mean => double.IsNaN(mean.Value)))
            ? [$"{Digits.None}: no row shows that kind."]
            : [];
        string[] copies =
            model.Copies.Count == 0 ? []
            : IsPooled(model, added ?? [], group ?? Subgroup.All) ? [$"Pooled over {model.CopyCount} imputed copies."]
            : [$"From the first of {model.CopyCount} imputed copies alone, so the errors are too small."];
        return new Grid($"Who complies{within}")
        {
            Header = ["", .. ComplierProfile.Kinds],
            Rows =
            [
                Row(
                    group?.Label is null ? "share of everyone" : "share of the group",
                    kinds.Select(kind => kind.Share),
                    isShare: true
                ),
                .. lines.Select(
                    (line, j) => Row(line.Label, kinds.Select(kind => kind.Means[j]), line.Level is not null)
                ),
            ],
            Notes =
            [
                $"Means or shares (standard errors). {model.Plan.Study.Coding}",
                "A complier is treated when assigned, and only then.",
                .. gaps,
                .. copies,
            ],
        };
    }

    public static IEnumerable<(string List, Fields Record)> Records(Model model)
    {
        (Line[] lines, (Measured Share, Measured[] Means)[] kinds) = Profile(model, [], Subgroup.All);
        return from line in lines.Index()
            from kind in kinds.Zip(ComplierProfile.Kinds)
            select (
                "compliers",
                new Fields
                {
                    ["model"] = model.Name,
                    ["variable"] = line.Item.Variable.ToString(),
                    ["level"] = line.Item.Level,
                    ["kind"] = kind.Second,
                    ["share"] = kind.First.Share.Value,
                    ["mean"] = kind.First.Means[line.Index].Value,
                    ["se"] = kind.First.Means[line.Index].StandardError,
                }
            );
    }

    /// <summary>Added variables and groups are read on one copy, so only the model's own can be pooled.</summary>
    private static bool IsPooled(Model model, IEnumerable<Characteristic> added, Subgroup group) =>
        model.Copies.Count > 0 && group.Label is null && !added.Any();

    private static (Line[], (Measured, Measured[])[]) Profile(
        Model model,
        IEnumerable<Characteristic> added,
        Subgroup group
    )
    {
        if (!IsPooled(model, added, group))
        {
            return OfOneCopy(model, added, group);
        }

        var copies = model.Copies.Select(copy => OfOneCopy(copy, added, group)).ToArray();
        Measured Mean(int kind, Line line) =>
            Pooling.Of([
                .. from copy in copies
                let j = Array.FindIndex(copy.Lines, own => own.Label == line.Label)
                where j >= 0
                select copy.Kinds[kind].Means[j],
            ]);
        (Measured, Measured[]) Kind(int kind) =>
            (
                Pooling.Of([.. copies.Select(copy => copy.Kinds[kind].Share)]),
                Array.ConvertAll(copies[0].Lines, line => Mean(kind, line))
            );

        return (copies[0].Lines, Array.ConvertAll(Vectors.Indices(ComplierProfile.Kinds.Count), Kind));
    }

    private static (Line[] Lines, (Measured Share, Measured[] Means)[] Kinds) OfOneCopy(
        Model model,
        IEnumerable<Characteristic> added,
        Subgroup group
    )
    {
        Labels labels = Labels.Of(model);
        IEnumerable<Line> LinesOf(Characteristic one)
        {
            string name = labels.Variable(one);
            return one.Columns()
                .Select(column => new Line(
                    one.Variable,
                    column.Level,
                    column.Level is null ? name : $"{name}: {column.Level}",
                    column.Values
                ));
        }

        Line[] lines =
        [
            .. Characteristic.Of(model.Plan.Frame).Concat(added).DistinctBy(one => one.Key).SelectMany(LinesOf),
        ];
        return (
            lines,
            ComplierProfile.Of(model.Fitted, [.. lines.Select(line => line.Values)], group, new Compute(1, default))
        );
    }

    private sealed record Line(Expression Variable, string? Level, string Label, double[] Values);
}
