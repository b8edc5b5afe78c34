namespace Ips;

/// <summary>The weights for the compliers of an instrument: the values of <c>compliers=</c>.</summary>
public enum ComplierWeights
{
    /// <summary>Wald's for IPS when the covariates hardly predict the instrument, and otherwise Abadie's.</summary>
    Auto,

    /// <summary>Abadie's κ, as in the paper.</summary>
    Kappa,

    /// <summary>Each arm of the instrument is normalised first.</summary>
    Wald,
}
