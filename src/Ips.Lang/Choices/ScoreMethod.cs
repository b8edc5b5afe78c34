namespace Ips;

/// <summary>How a model's weights are found: the values of <c>method=</c>.</summary>
public enum ScoreMethod
{
    /// <summary>The integrated propensity score, which balances the covariates' whole distribution.</summary>
    Ips,

    /// <summary>Maximum likelihood.</summary>
    Mle,

    /// <summary>The covariate balancing propensity score, which balances the covariates' means.</summary>
    Cbps,

    /// <summary>The same with the likelihood's moments too.</summary>
    CbpsOver,

    /// <summary>Weights with no score, under which the covariates' means are exactly the target's.</summary>
    Entropy,

    /// <summary>The same, with the distance between the whole distributions made small too.</summary>
    Kernel,

    /// <summary>No weighting, for crude comparisons.</summary>
    None,
}
