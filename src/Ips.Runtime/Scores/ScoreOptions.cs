using Ips.Runtime.Kernels;

namespace Ips.Runtime.Scores;

/// <summary>How to fit a score.</summary>
internal sealed record ScoreOptions
{
    public string Method { get; init; } = "ips";

    public Link Link { get; init; } = Link.Logit;

    public WeightFunction Weight { get; init; } = WeightFunction.All[0];

    public bool TargetsTreated { get; init; }

    public bool Centred { get; init; }

    public bool Standardize { get; init; }

    /// <summary>Null chooses by size.</summary>
    public bool? Exact { get; init; }

    /// <summary>The size of an approximate kernel. Null chooses it from an estimate of the error.</summary>
    public int? Size { get; init; }
}
