using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>One effect for one model, in numbers.</summary>
/// <param name="Statistic">What is compared.</param>
/// <param name="Population">Whom the weights imitate.</param>
/// <param name="Outcome">On the model's rows, with 0 where it is missing.</param>
/// <param name="At">The points of a curve. A statistic with none has the one point NaN.</param>
internal sealed record EffectRequest(Statistic Statistic, Population Population, double[] Outcome, double[] At)
{
    /// <summary>When the outcome is a time: 1 for an event, and 0 for censoring.</summary>
    public double[]? Events { get; init; }

    public Contrast Contrast { get; init; } = Contrast.Difference;

    public Groups? Groups { get; init; }

    public RowFilter Filter { get; init; } = new();

    /// <summary>For a doubly robust mean.</summary>
    public OutcomeModel? Adjust { get; init; }

    public Func<double[], double> Bandwidth { get; init; } = Effects.Bandwidth.Rules["nrd0"];

    public bool Uniform { get; init; }

    public Uncertainty Uncertainty { get; init; } = new();

    /// <summary>Its data, for ordering rows. Seeded draws depend on this order.</summary>
    public Matrix[] Columns =>
        [
            Matrix.Over(Outcome),
            Adjust?.Terms.Design ?? Matrix.Over(Events ?? Outcome),
            .. Groups is null ? [] : new[] { Matrix.Over(Groups.OfRow) },
            .. Filter.Columns,
        ];

    /// <summary>The outcomes of a group that are present.</summary>
    public double[] OutcomesOf(Group group) =>
        group == Group.All && Filter.Observed is null
            ? Outcome
            : Vectors.Take(Outcome, Vectors.Where(Outcome.Length, row => group.Has(row) && Filter.IsPresent(row)));

    public EffectRequest Take(int[] rows) =>
        this with
        {
            Outcome = Vectors.Take(Outcome, rows),
            Events = Events is null ? null : Vectors.Take(Events, rows),
            Groups = Groups?.Take(rows),
            Filter = Filter.Take(rows),
            Adjust = Adjust?.Take(rows),
        };
}
