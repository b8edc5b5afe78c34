namespace Ips;

/// <summary>The weight function of IPS: the values of <c>weight=</c>.</summary>
public enum KernelWeight
{
    /// <summary>Balances the characteristic function.</summary>
    Exp,

    /// <summary>Balances the distribution of every projection.</summary>
    Proj,

    /// <summary>Balances the joint distribution function.</summary>
    Ind,
}
