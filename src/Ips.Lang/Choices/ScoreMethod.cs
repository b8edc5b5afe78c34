namespace Ips;

/// <summary>How a score is fitted: the values of <c>method=</c>.</summary>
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
}
