using Ips.Lang.Diagnostics;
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
    : EstimateRequest(Outcome, Population)
{
    public Contrast Contrast { get; init; } = Contrast.Difference;

    /// <summary>For a doubly robust mean.</summary>
    public OutcomeModel? Adjust { get; init; }

    public Func<double[], double> Bandwidth { get; init; } = Effects.Bandwidth.Rules["nrd0"];

    public override Matrix[] Columns =>
        [
            Matrix.Over(Outcome),
            .. Adjust?.Terms.Design.SortKeys ?? [Matrix.Over(FollowUp?.Event ?? Outcome)],
            .. Groups is null ? [] : new[] { Matrix.Over(Groups.OfRow) },
            .. Filter.Columns,
            .. LaterColumns,
        ];

    public override EffectRequest Take(int[] rows) =>
        (EffectRequest)base.Take(rows) with
        {
            Adjust = Adjust?.Take(rows),
        };

    /// <summary>The outcome's distribution under one arm's weights.</summary>
    public ArmDistribution Distribution(ArmWeighting weighting, Weights weights, int arm, Subgroup group)
    {
        (int[] arms, int[]? rows) = (weighting.ArmOfRow, weights.Rows);
        bool IsInArm(int row) => arms[row] == arm && group.Has(row) && weighting.IsUsed(row);
        return new ArmDistribution(Vectors.On(Outcome, rows), weights.OwnShares, i => IsInArm(rows?[i] ?? i))
        {
            Name = $"the {weighting.ArmNames[arm]} arm{group.In}",
            FollowUp = rows is null ? FollowUp : FollowUp?.Take(rows),
        };
    }

    /// <summary>Each arm against the control, by group, arm and then point.</summary>
    public override IEnumerable<Quantity> Quantities(ArmWeighting weighting, FitDetails details, Compute compute)
    {
        (Sample sample, Subgroup[] groups) = (weighting.Sample, Groups.Each(Groups));
        MemoryBudget.Require(
            16.0 * (sample.Arms - 1) * At.Length * sample.Count,
            "The influence functions of so many estimates",
            "Give fewer values in at=."
        );
        var estimator = ArmEstimator.Of(weighting, this, compute);
        foreach (Subgroup group in groups)
        {
            IEnumerable<Estimate> controls = Curve(estimator, sample, 0, group);
            controls = sample.Arms > 2 ? controls.ToArray() : controls;
            for (int arm = 1; arm < sample.Arms; arm++)
            {
                foreach (
                    (double at, Estimate control, Estimate treated) in At.Zip(
                        controls,
                        Curve(estimator, sample, arm, group)
                    )
                )
                {
                    compute.Report("effect");
                    var quantity = Quantity.Comparing(
                        new EstimateKey(group.Label, arm, At: at),
                        treated,
                        control,
                        Contrast
                    );
                    yield return Statistic.IsUnitless ? quantity with { Size = 1 } : quantity;
                }
            }
        }

        if (details.IsWanted)
        {
            details.Cautions.AddRange(estimator.Cautions);
            details.Bandwidths.AddRange(groups.Select(estimator.Bandwidth));
            (details.Explained, details.AliasedTerms) = (estimator.Explained(), [.. estimator.AliasedTerms()]);
        }
    }

    private IEnumerable<Estimate> Curve(ArmEstimator estimator, Sample sample, int arm, Subgroup group)
    {
        Func<double, Estimate> curve = estimator.Arm(arm, group);
        foreach (double at in At)
        {
            Estimate value = curve(at);
            Contrast.Require(value.Value, () =>
                $"the {sample.ArmNames[arm]} arm{group.In}{(double.IsNaN(at) ? "" : $" at {Wording.Number(at)}")}"
            );
            yield return value;
        }
    }
}
