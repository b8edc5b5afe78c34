using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>The weights of a fit: arms × population × filters.</summary>
internal sealed class ArmWeighting
{
    private readonly Compute compute;

    /// <summary>1{present}/q, if outcomes are missing.</summary>
    private readonly RowVariable? presence;

    public ArmWeighting(WeightFit fit, Population population, RowFilter filter, Compute compute)
        : this(fit, population, filter, filter.Observed?.Weight(fit.Sample.Sampling, compute), compute) { }

    private ArmWeighting(
        WeightFit fit,
        Population population,
        RowFilter filter,
        RowVariable? presence,
        Compute compute
    ) => (Fit, Population, Filter, this.presence, this.compute) = (fit, population, filter, presence, compute);

    public WeightFit Fit { get; }

    public Population Population { get; }

    public RowFilter Filter { get; }

    public Sample Sample => Fit.Sample;

    /// <summary>
    /// Each row's arm: that of the instrument for <see cref="OfInstrument"/>, and otherwise of the treatment.
    /// </summary>
    public int[] ArmOfRow => IsForCompliers ? Sample.Treatment : Sample.Modelled;

    public IReadOnlyList<string> ArmNames => IsForCompliers ? Sample.ArmNames : Sample.ModelledNames;

    public bool IsForCompliers => Population == Population.Compliers;

    /// <summary>The weights for everyone with the instrument's values as the arms, under the same filters.</summary>
    public ArmWeighting OfInstrument => field ??= new ArmWeighting(Fit, Population.Everyone, Filter, presence, compute);

    /// <summary>Each row's weight a in its own arm, before normalising.</summary>
    private RowVariable Own =>
        field ??= Capped(
            Filtered(IsForCompliers ? ComplierWeight.InOwnArm(Fit, compute) : Fit.InOwnArm(Population, compute))
        );

    private RowVariable Ones => field ??= RowVariable.Fixed(Vectors.Filled(Sample.Count, 1));

    /// <summary>t*, before normalising.</summary>
    private RowVariable TargetRows =>
        field ??= Trimmed(
            Population.OwnArm is { } arm ? RowVariable.Fixed(Array.ConvertAll(ArmOfRow, own => own == arm ? 1.0 : 0))
            : Population == Population.Overlap ? Fit.Score!.Variable((p, _) => Population.Tilt(p), compute)
            : Ones
        );

    /// <summary>The model's own weights.</summary>
    public static ArmWeighting Of(WeightFit fit, Compute compute) => new(fit, fit.Population, new RowFilter(), compute);

    /// <summary>w_a. They may be unusable, as when a trim leaves the arm no rows.</summary>
    public Weights Arm(int arm, Subgroup group) =>
        new(group.Of(Own).Where(Vectors.On(ArmOfRow, group.Rows), arm), Sample.Mass);

    /// <summary>The sampling weights alone.</summary>
    public Weights Unweighted(int arm, Subgroup group) =>
        new(group.Of(Ones).Where(Vectors.On(ArmOfRow, group.Rows), arm), Sample.Mass);

    /// <summary>Each row's w in its own arm.</summary>
    public double[] InOwnArms()
    {
        Weights[] arms = [.. Enumerable.Range(0, Sample.Arms).Select(arm => Arm(arm, Subgroup.All))];
        return Vectors.Build(Sample.Count, row => arms[ArmOfRow[row]][row]);
    }

    /// <summary>The same as <see cref="Arm"/>, or an error that says why there are none.</summary>
    public Weights UsableArm(int arm, Subgroup group)
    {
        Weights weights = Arm(arm, group);
        if (weights.AreUsable)
        {
            return weights;
        }

        string fix =
            Filter.Trim > 0 ? "Lower trim=."
            : group.Label is not null ? "Merge that group with another."
            : "Check the overlap of the arms and, with an instrument, that it moves the treatment.";
        throw new IpsException(
            $"The weights of the {ArmNames[arm]} arm{group.In} sum to zero or overflow, so they give no estimate. {fix}"
        );
    }

    /// <summary>norm(t*): the population's own rows, whether or not their outcomes are present.</summary>
    public Weights Target(Subgroup group) => new(group.Of(TargetRows), Sample.Mass);

    /// <summary>One weight v for the rows of all arms, as a regression takes it: Σ a_a, or for compliers κ.</summary>
    public RowVariable Pooled() => IsForCompliers ? Filtered(ComplierWeight.Kappa(Fit, compute)) : Own;

    public RowVariable Filtered(RowVariable weight) => presence is null ? Trimmed(weight) : Trimmed(weight) * presence;

    public bool IsKept(int row) =>
        Filter.IsChosen(row) && (Filter.Trim == 0 || Fit.Score!.Values.IsWithin(row, Filter.Trim));

    public bool IsUsed(int row) => IsKept(row) && Filter.IsPresent(row);

    /// <summary>min(a, c), where c is a quantile of the arm's positive weights. The errors hold c fixed.</summary>
    private RowVariable Capped(RowVariable weight)
    {
        if (Filter.Cap is not { } share)
        {
            return weight;
        }

        (double[] a, int[] arms) = (weight.Values, Fit.IsCappedByArm ? ArmOfRow : new int[Sample.Count]);
        double Limit(int arm) =>
            Vectors.Take(a, Vectors.Where(a.Length, row => arms[row] == arm && a[row] > 0)) is [_, ..] own
                ? Descriptive.Quantile([.. own.Order()], share)
                : 0;

        double[] limits = Vectors.Build(Sample.Arms, Limit);
        return weight.Where(row => a[row] <= limits[arms[row]]) with
        {
            Values = Vectors.Build(a.Length, row => Math.Min(a[row], limits[arms[row]])),
        };
    }

    private RowVariable Trimmed(RowVariable weight) =>
        Filter is { Trim: 0, Chosen: null } ? weight : weight.Where(IsKept);
}
