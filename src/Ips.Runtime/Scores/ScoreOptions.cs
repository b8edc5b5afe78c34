using Ips.Runtime.Kernels;

namespace Ips.Runtime.Scores;

/// <summary>How to fit a score.</summary>
internal sealed record ScoreOptions
{
    public ScoreMethod Method { get; init; }

    public Link Link { get; init; } = Link.Logit;

    public WeightFunction Weight { get; init; } = WeightFunction.All[0];

    public Population Target { get; init; } = Population.Everyone;

    /// <summary>For the treated, the R package's form of the objective.</summary>
    public bool Normalise { get; init; }

    /// <summary>A fit settles <c>auto</c>, so that a refit with its options keeps the choice.</summary>
    public ComplierWeights Compliers { get; init; }

    public bool Centred { get; init; }

    public bool Standardize { get; init; }

    /// <summary>Null chooses by size.</summary>
    public bool? Exact { get; init; }

    /// <summary>The size of an approximate kernel. Null chooses it from an estimate of the error.</summary>
    public int? Size { get; init; }
}
