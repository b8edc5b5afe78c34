using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>Finds a score's coefficients, from those of maximum likelihood.</summary>
internal delegate Solution ScoreSolver(
    Likelihood start,
    ScoreOptions options,
    Func<KernelFamily> kernels,
    Compute compute
);

/// <summary>How to fit a score.</summary>
internal sealed record ScoreOptions
{
    public static ScoreSolver Integrated { get; } =
        (start, options, kernels, compute) => new IntegratedScore(start, options, kernels(), compute).Fit();

    public static ScoreSolver MaximumLikelihood { get; } = (start, _, _, _) => start.Solution;

    public ScoreSolver Solver { get; init; } = Integrated;

    public bool IsIntegrated => Solver == Integrated;

    public Link Link { get; init; } = Link.Logit;

    public WeightFunction Weight { get; init; } = WeightFunction.All[0];

    public Population Target { get; init; } = Population.Everyone;

    /// <summary>For the treated, the R package's form of the objective.</summary>
    public bool Normalise { get; init; }

    /// <summary>A fit settles <c>auto</c>, so that a refit with its options keeps the choice.</summary>
    public ComplierWeights Compliers { get; init; }

    public bool Centred { get; init; }

    public bool Standardize { get; init; }

    /// <summary>How many powers of a dose are balanced.</summary>
    public int Moments { get; init; } = 2;

    /// <summary>On the kernel's columns, for weights with no score.</summary>
    public double Penalty { get; init; } = 0.1;

    /// <summary>Null chooses by size.</summary>
    public bool? Exact { get; init; }

    /// <summary>The size of an approximate kernel. Null chooses it from an estimate of the error.</summary>
    public int? Size { get; init; }

    /// <summary>
    /// For a bootstrap draw, how far the first fit lay from its maximum likelihood, in coefficients of the design.
    /// </summary>
    public Matrix? Lead { get; init; }
}
