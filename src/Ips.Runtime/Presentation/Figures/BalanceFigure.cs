using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using OxyPlot;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>How far apart the arms are in each column, before weighting and after each model's.</summary>
internal sealed class BalanceFigure(IReadOnlyList<Model> models, IReadOnlyList<BalanceRow> rows)
{
    private const int MostColumns = 80,
        MostPanels = 6;

    /// <summary>Kolmogorov-Smirnov distances in place of standardised differences.</summary>
    public bool IsKs { get; init; }

    /// <summary>Differences without their signs.</summary>
    public bool IsAbsolute { get; init; }

    /// <summary>The most columns to draw.</summary>
    public int? Top { get; init; }

    /// <summary>The worst of many periods has next to no rows in an arm, and says nothing of the score.</summary>
    private bool TakesMedians { get; } =
        models[0].Spec.HasHistory && rows.DistinctBy(row => row.Group).Count() > MostPanels;

    public Canvas Draw()
    {
        if (IsKs && models[0].Spec.IsDose)
        {
            throw new IpsException("measure=ks compares arms, and a dose has none. Remove it.");
        }

        if (rows.Count == 0)
        {
            throw new IpsException($"Model {models[0].Name} has no covariate, so there is no balance to draw.");
        }

        ILookup<string, BalanceRow> byTerm = rows.ToLookup(row => row.Column.Identity);
        double Size(string term, Func<BalanceRow, double> value) => Math.Abs(Summary(byTerm[term], value));
        double Largest(string term) => double.MaxNumber(Size(term, Before), Size(term, After));

        // What weighting leaves is what the plot must not hide, so half the places go by that alone.
        int most = Top ?? MostColumns;
        string[] all = [.. byTerm.Select(term => term.Key)];
        IEnumerable<string> left = all.OrderByDescending(term => Size(term, After)).Take((most + 1) / 2);
        IEnumerable<string> chosen = left.Union(all.OrderByDescending(Largest)).Take(most);
        string[] terms = [.. chosen.OrderByDescending(term => Size(term, Before))];

        Series[] series =
        [
            .. Starts(),
            .. models.Select(
                (model, m) => new Series(models.Count > 1 ? model.Caption : "weighted", Look.Of(m), model, After)
            ),
        ];
        string?[] groups = [.. rows.Select(row => row.Group).Distinct()];
        bool isPooled = groups.Length > MostPanels;
        double[] limits =
            IsKs ? []
            : IsAbsolute ? [0.1]
            : [-0.1, 0.1];
        IEnumerable<double> values = TakesMedians
            ? terms
                .SelectMany(term => byTerm[term].GroupBy(row => row.Model))
                .SelectMany(own => new[] { Summary(own, Before), Summary(own, After) })
            : terms.SelectMany(term => byTerm[term]).SelectMany(row => new[] { Before(row), After(row) });
        Scale across = Scale.Over([0, .. limits, .. values]) with { Guide = 0, Limits = limits };
        string Label(string term) =>
            Labels.Of(models.First(m => m.Name == byTerm[term].First().Model)).Term(byTerm[term].First().Column);
        Scale names = Scale.Of([.. terms.Select((term, row) => new Row(row, Label(term)))]);

        Panel PanelOf(string? group)
        {
            Layer Dots(Series one)
            {
                bool Counts(BalanceRow row) =>
                    (isPooled || row.Group == group) && (one.Model is null || row.Model == one.Model.Name);
                DataPoint At(string term, int row) => new(Summary(byTerm[term].Where(Counts), one.Value), row);
                return new Layer(Ink.Dots, one.Look, [.. terms.Select(At)]);
            }

            return new Panel(across, names, [.. series.Select(Dots)])
            {
                Title = group is null ? "" : $"{FigureText.Capital(models[0].Plan.Study.SlicedBy ?? "group")} {group}",
                Across = IsKs
                    ? "Kolmogorov-Smirnov distance"
                    : FigureText.Capital(
                        (IsAbsolute ? "absolute " : "")
                            + (models[0].Spec.IsDose ? "correlation with the dose" : "standardised difference")
                    ),
            };
        }

        List<string> notes = IsKs ? [] : [IsAbsolute ? "The dashed line is at 0.1." : "The dashed lines are at ±0.1."];
        notes.AddRange(FigureText.Unconverged(models));
        if (rows.Any(row => row.Arm is not null))
        {
            notes.Add("Each mark is for the arm that is furthest from the control.");
        }

        if (terms.Any(term => byTerm[term].DistinctBy(row => row.Model).Count() < models.Count))
        {
            notes.Add("A model has no mark for a column that is not among its terms.");
        }

        if (isPooled)
        {
            notes.Add(
                TakesMedians
                    ? $"Each mark is the median of {groups.Length} periods."
                    : $"Each mark is for the worst of {groups.Length} groups."
            );
        }

        if (all.Except(terms).ToArray() is [_, ..] hidden)
        {
            string largest = Digits.Fixed(hidden.Max(term => Size(term, After)), 3);
            notes.Add(
                $"Drawn: {terms.Length} of {Wording.Count(all.Length)} columns. "
                    + $"The largest value after weighting among the other {Wording.Count(hidden.Length)} is {largest}."
            );
        }

        if (terms.Where(term => byTerm[term].Any(row => double.IsNaN(After(row)))).ToArray() is [_, ..] blank)
        {
            notes.Add($"A mark is missing where neither arm varies: {Wording.List(blank.Select(Label))}.");
        }

        return new Canvas([.. (isPooled ? [null] : groups).Select(PanelOf)])
        {
            Keys = [.. series.Select(one => new Key(one.Name, one.Look, IsLine: false))],
            Notes = notes,
        };
    }

    /// <summary>The value that is largest in size, or the median, or NaN if there is none.</summary>
    private double Summary(IEnumerable<BalanceRow> some, Func<BalanceRow, double> value) =>
        TakesMedians && some.Select(value).Where(double.IsFinite).Order().ToArray() is [_, ..] sorted
            ? Descriptive.Quantile(sorted, 0.5)
            : some.Select(value).DefaultIfEmpty(double.NaN).MaxBy(Math.Abs);

    private double Before(BalanceRow row) => IsKs ? row.KsBefore : Shown(row.Before.Imbalance);

    private double After(BalanceRow row) => IsKs ? row.KsAfter : Shown(row.After.Imbalance);

    private double Shown(double difference) => IsAbsolute ? Math.Abs(difference) : difference;

    /// <summary>Models on different rows start from different values, and then each has its own hollow marks.</summary>
    private IEnumerable<Series> Starts()
    {
        bool haveOneStart = rows.GroupBy(row => (row.Group, row.Arm, row.Term))
            .All(same => same.DistinctBy(Before).Count() == 1);
        return haveOneStart
            ? [new Series("unweighted", Look.Plain, null, Before)]
            : models.Select(
                (model, m) =>
                    new Series(
                        $"unweighted, {model.Caption}",
                        Look.Plain with
                        {
                            Marker = Look.Of(m).Marker,
                        },
                        model,
                        Before
                    )
            );
    }

    /// <summary>With no model, it takes the rows of all.</summary>
    private sealed record Series(string Name, Look Look, Model? Model, Func<BalanceRow, double> Value);
}
