namespace Ips;

/// <summary>Whom a model's weights imitate: the values of <c>target=</c>.</summary>
public enum ScoreTarget
{
    /// <summary>Everyone.</summary>
    All,

    /// <summary>The treated.</summary>
    Treated,

    /// <summary>The controls.</summary>
    Control,

    /// <summary>Those who could well have been in either arm.</summary>
    Overlap,
}
