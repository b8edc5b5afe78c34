using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Views;

/// <summary>An effect over time has a line for each time, since each has many numbers.</summary>
internal sealed partial class EffectView
{
    /// <summary>A sustained effect on a mean has none.</summary>
    private bool HasEvents => Estimates.Any(one => one.Counts[0].Events is not null);

    protected override Grid Table(string title, bool isFull)
    {
        if (Question.Axis != Axis.Times)
        {
            return base.Table(title, isFull);
        }

        var columns = TimeColumns(isFull).ToArray();
        List<string[]> rows = [];
        foreach (var curve in Estimates.GroupBy(CurveName))
        {
            string indent = curve.Key.Length > 0 ? Grid.Indent : "";
            rows.AddRange(
                curve.Key.Length > 0
                    ?
                    [
                        [curve.Key, .. columns.Select(_ => "")],
                    ]
                    : []
            );
            rows.AddRange(
                curve.Select(one => (string[])[indent + Point(one), .. columns.Select(column => column.Cell(one))])
            );
        }

        string pair = HasArms ? "this arm / control" : "treated / control";
        string errors = isFull ? ", with their standard errors" : "";
        return new Grid(title)
        {
            Header = [Corner, .. columns.Select(column => column.Name)],
            Rows = rows,
            Notes =
            [
                $"The {Question.Statistic!.Name} in each arm{errors}. Counts are {pair}"
                    + (HasEvents ? ", with the events up to that time." : "."),
                .. Facts(isFull),
                .. new[] { HasArms ? Legend(isFull).ElementAt(1) : null, EValueNote() }.OfType<string>(),
                .. Words.Notes(),
            ],
        };
    }

    private string CurveName(ModelEstimate one) =>
        FigureText.Join(
            Parts.Count > 1 ? Words.Names[one.Model]
                : one.Model.Converged ? null
                : "not converged",
            Words.Curve(one)
        );

    private IEnumerable<(string Name, Func<ModelEstimate, string> Cell)> TimeColumns(bool isFull)
    {
        (int places, int ofArms) = (Places, ArmPlaces);
        string Own(Measured arm) =>
            isFull ? EstimateText.WithError(arm.Value, arm.StandardError, ofArms) : Digits.Fixed(arm.Value, ofArms);

        static string Pair(ModelEstimate one, Func<ArmCount, int?> count) =>
            string.Join(
                " / ",
                new[] { one.Row.Key.Arm, 0 }.Select(arm => count(one.Counts[arm]) is { } n ? Wording.Count(n) : "")
            );

        yield return (HasArms ? "this arm" : "treated", one => Own(one.Treated));
        yield return ("control", one => Own(one.Control));
        yield return (Question.Contrast.Title, one => Digits.Fixed(one.Value, places));
        yield return ("std. error", one => Digits.Fixed(one.StandardError, places));
        yield return (Words.Interval, one => Digits.Interval(one.Lower, one.Upper, places));
        if (isFull)
        {
            yield return ("p-value", one => Digits.Probability(one.P));
        }

        if (HasEvents)
        {
            yield return ("events", one => Pair(one, arm => arm.Events));
        }

        yield return (Question.IsSustained ? "still following" : "at risk", one => Pair(one, arm => arm.AtRisk));
        if (Estimates.Any(one => !double.IsNaN(one.EValue)))
        {
            yield return ("E-value", one => EstimateText.WithError(one.EValue, one.EValueOfLimit, 2));
        }

        if (Estimates.First().Truth is not null)
        {
            yield return ("truth", one => Digits.Fixed(one.Truth!.Value, places));
        }
    }

    /// <summary>The tests and the sizes, in a sentence for each model and group.</summary>
    private IEnumerable<string> Facts(bool isFull)
    {
        (string? Group, string[][] Rows)[] blocks =
        [
            .. Estimates.GroupBy(
                one => one.Group,
                (_, group) =>
                    (
                        Words.Group(group.First()),
                        (string[][])[.. Rows([.. group], isFull, withPoints: false), .. WeightRows([.. group])]
                    )
            ),
            (null, [.. Footer(isFull)]),
        ];
        return from part in Parts.Index()
            from block in blocks
            let facts = block
                .Rows.Where(row => row[1 + part.Index].Length > 0)
                .Select(row => $"{row[0].Trim()} = {row[1 + part.Index]}")
                .ToArray()
            where facts.Length > 0
            let whose = FigureText.Join(Parts.Count > 1 ? Words.Names[part.Item.Model] : null, block.Group)
            select $"{(whose.Length > 0 ? whose : "In all")}: {string.Join("; ", facts)}.";
    }
}
