namespace Ips.Runtime.Balancing;

/// <summary>The choices of a fit by <see cref="BalancedWeights"/>.</summary>
internal sealed record BalancingOptions
{
    /// <summary>Whether the errors use leave-one-out residuals.</summary>
    public bool Leverage { get; init; } = true;

    /// <summary>
    /// False for a fit of which only the weights are wanted, as in a bootstrap. Asking for its influence is then a bug.
    /// </summary>
    public bool WithErrors { get; init; } = true;

    /// <summary>Above zero. The kernel's columns are penalised by this times Σs²/n².</summary>
    public double Penalty { get; init; } = 0.1;

    /// <summary>Whether the kernel is exact. Null leaves that to the sample's size.</summary>
    public bool? Exact { get; init; }

    /// <summary>The rank of an approximate kernel, for a refit that keeps the first fit's.</summary>
    public int? Size { get; init; }
}
