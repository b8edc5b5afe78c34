namespace Ips;

/// <summary>The values of <c>link=</c>.</summary>
public enum ScoreLink
{
    /// <summary>The logistic distribution function.</summary>
    Logit,

    /// <summary>The normal one.</summary>
    Probit,
}
