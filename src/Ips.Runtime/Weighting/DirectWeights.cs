using Ips.Runtime.Balancing;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Weighting;

/// <summary>
/// Weights that are chosen with no score: entropy weights, or with a kernel those that also make Q small.
/// </summary>
internal sealed class DirectWeights : WeightFit
{
    private readonly BalancedWeights fit;

    public DirectWeights(Sample sample, ScoreOptions options, KernelCache? kernels, bool withErrors, Compute compute)
    {
        (Sample, Options, UsesKernel) = (sample, options, kernels is not null);
        Columns = UsableColumns.Of(sample, Basis.Of(sample.Design, sample.Mass, compute), compute);
        KernelFamily? kernel = kernels is null ? null : Columns.Kernels(sample, options, kernels);
        var choices = new BalancingOptions
        {
            Leverage = !options.Centred,
            WithErrors = withErrors,
            Penalty = options.Penalty,
            Exact = options.Exact,
            Size = options.Size,
        };
        fit = sample.Dose is { } dose
            ? BalancedWeights.ForDose(
                sample.Design.Whole,
                sample.Names,
                dose,
                options.Moments,
                sample.Mass,
                kernel,
                choices,
                compute
            )
            : BalancedWeights.ForArms(
                sample.Design.Whole,
                sample.Names,
                sample.Modelled,
                sample.ModelledNames,
                sample.Mass,
                options.Target.OwnArm,
                kernel,
                choices,
                compute
            );
    }

    public override Sample Sample { get; }

    public override ScoreOptions Options { get; }

    public override UsableColumns Columns { get; }

    public override bool UsesKernel { get; }

    public override int Steps => fit.Steps;

    public override Approximation? Approximation =>
        fit.Rank is { } rank ? new(rank.Size, rank.Description, double.NaN) : null;

    /// <summary>
    /// The weights' relative change at the last doubling, if they were still moving at the largest rank.
    /// </summary>
    public double? UnsettledMove => fit.Rank is { HasSettled: false } rank ? rank.Move : null;

    /// <summary>The plan lets only its own population ask.</summary>
    public override RowVariable InOwnArm(Population population, Compute compute) => fit.Weight;

    public override WeightFit Refit(Resample draw, Compute compute) =>
        new DirectWeights(
            Sample.Take(draw),
            Options with
            {
                Size = fit.Rank?.Size,
                Exact = fit.Rank is null,
            },
            UsesKernel ? new KernelCache() : null,
            withErrors: false,
            compute
        );
}
