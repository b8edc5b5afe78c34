using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

internal sealed class RegressionView(Regression regression) : EstimateView(regression)
{
    private const string JointTest = "p: all the same over time";

    protected override string Title => $"regress {regression.Name}: the {Words.Meaning}";

    protected override string Corner => Question.Axis == Axis.None ? "term" : "term, quantile";

    private bool HasJointTest => IsCox && Question.Regression!.Columns.Count > 1;

    private bool IsCox => Question.Regression!.Ties is not null;

    public override IEnumerable<(string List, Fields Record)> Records() =>
        Estimates.Select(one => ("regressions", WithQuestion(Record(one), one)));

    /// <summary>The same rows by term, so that several regressions line up.</summary>
    public IEnumerable<PanelEntry> ByTerm()
    {
        PanelEntry Entry(ModelEstimate one, string[][] rows) =>
            new(
                one.Model,
                $"{one.Column!.Identity} {one.At}",
                FigureText.Join(Words.Group(one), rows[0][0]),
                [
                    .. rows.Select(
                        (row, index) =>
                            (
                                index == 0 ? ""
                                : row[0].Trim() is [_, ..] label ? label
                                : Words.Interval,
                                CellOf(one, row)
                            )
                    ),
                ]
            );

        string CellOf(ModelEstimate one, string[] row) =>
            row[1 + Parts.Index().First(part => part.Item == one.Part).Index];

        return
        [
            .. from models in Coefficients(Estimates)
            let rows = TermRows(models, isFull: false).ToArray()
            from one in models
            select Entry(one, rows),
            .. from one in Estimates.DistinctBy(one => (one.Part, one.Group))
            where HasJointTest
            let label = FigureText.Join(Words.Group(one), JointTest)
            select new PanelEntry(one.Model, "", label, [("", Digits.Probability(one.JointHazardsP))])
            {
                IsClosing = true,
            },
            .. Closing(),
        ];
    }

    protected override IEnumerable<string[]> Rows(ModelEstimate[] group, bool isFull) =>
        [
            .. Coefficients(group).SelectMany(models => TermRows(models, isFull)),
            .. HasJointTest
                ? [Row(JointTest, group, one => Digits.Probability(one.JointHazardsP))]
                : Array.Empty<string[]>(),
        ];

    private IEnumerable<string[]> TermRows(ModelEstimate[] models, bool isFull)
    {
        int places = PlacesFor(models);
        string Coefficient(ModelEstimate one) => EstimateText.WithError(one.Value, one.StandardError, places);
        if (IsCox)
        {
            yield return Row($"{Name(models[0])}, {Words.Measure}", models, one => AsRatio(one, models));
            yield return Row("  coefficient", models, Coefficient);
        }
        else
        {
            yield return Row(Name(models[0]), models, Coefficient);
            yield return Row("", models, one => Digits.Interval(one.Lower, one.Upper, places));
        }

        if (isFull)
        {
            yield return Row("  p-value", models, one => Digits.Probability(one.P));
        }

        if (HasRatio(models[0]) && !IsCox)
        {
            yield return Row($"  {Words.Measure}", models, one => AsRatio(one, models));
        }

        if (!double.IsNaN(models[0].EValue))
        {
            yield return EValueRow("  ", models);
        }

        if (IsCox)
        {
            yield return Row("  p: same over time", models, one => Digits.Probability(one.ProportionalHazardsP));
        }

        if (models[0].Truth is not null)
        {
            yield return Row("  truth", models, one => Digits.Fixed(one.Truth!.Value, places));
        }
    }

    protected override IEnumerable<string?> Legend(bool isFull) =>
        [
            (
                IsCox
                    ? $"Ratios [{Words.Interval}s], and coefficients (standard errors)."
                    : $"Coefficients (standard errors) and [{Words.Interval}s]."
            ) + " The errors allow for the fit of the weights.",
            EValueNote(),
            IsCox
                ? "Same over time: a test of proportional hazards. If p is small, "
                    + "the ratio is an average over follow-up"
                    + (Words.IsForReaders ? "." : ", so show risk() too.")
                : null,
        ];

    /// <summary>The models' estimates of each coefficient, by term and then by quantile.</summary>
    private static IEnumerable<ModelEstimate[]> Coefficients(IEnumerable<ModelEstimate> some) =>
        some.GroupBy(one => (one.Group, one.Term))
            .SelectMany(term => term.GroupBy(one => one.At, (_, models) => models.ToArray()));

    private string Name(ModelEstimate one) => FigureText.Join(Words.Term(one), Point(one));

    private bool HasRatio(ModelEstimate one) => Words.IsRatio && !one.Column!.IsIntercept;

    private int PlacesFor(ModelEstimate[] models) =>
        Decimals ?? EstimateText.Decimals(models.Select(one => one.StandardError), models.Select(one => one.Value));

    private string AsRatio(ModelEstimate one, ModelEstimate[] models)
    {
        int places = Decimals ?? Digits.For(models.Select(other => Math.Exp(other.Value) * other.StandardError));
        return $"{Digits.Fixed(Math.Exp(one.Value), places)} "
            + $"{Digits.Interval(Math.Exp(one.Lower), Math.Exp(one.Upper), places)}";
    }

    private Fields Record(ModelEstimate one) =>
        new()
        {
            ["name"] = regression.Name,
            ["model"] = one.Model.Name,
            ["at"] = one.At,
            ["term"] = one.Term,
            ["estimate"] = one.Value,
            ["se"] = one.StandardError,
            ["lower"] = one.Lower,
            ["upper"] = one.Upper,
            ["p"] = one.P,
            ["converged"] = one.Model.Converged,
            ["population"] = one.Part.Question.Population.Name,
            ["group"] = one.Group,
            ["equal_p"] = one.Row.EqualGroupsP,
            ["ph_p"] = one.ProportionalHazardsP,
            ["ph_joint_p"] = one.JointHazardsP,
            ["e_value"] = one.EValue,
            ["e_value_limit"] = one.EValueOfLimit,
        };
}
