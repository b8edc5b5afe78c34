namespace Ips;

/// <summary>The values of <c>family=</c>.</summary>
public enum OutcomeFamily
{
    /// <summary>Least squares.</summary>
    Gaussian,

    /// <summary>A logit.</summary>
    Binomial,

    /// <summary>A log-linear model.</summary>
    Poisson,
}
