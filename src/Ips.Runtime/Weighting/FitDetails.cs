using Ips.Runtime.Inference;

namespace Ips.Runtime.Weighting;

/// <summary>What an estimator finds on the way, beside its estimates.</summary>
internal sealed class FitDetails
{
    /// <summary>False in a bootstrap draw, which need not work them out.</summary>
    public bool IsWanted { get; init; } = true;

    /// <summary>For each group in turn, that of the density in a quantile's error.</summary>
    public List<double> Bandwidths { get; } = [];

    /// <summary>With a cross-fitted learner, its out-of-fold R² and that of a linear model.</summary>
    public (double Learner, double Linear)? Explained { get; set; }

    /// <summary>The terms of <c>adjust=</c> that are aliased within an arm.</summary>
    public IReadOnlyList<string> AliasedTerms { get; set; } = [];

    /// <summary>What it had to leave out, in sentences.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Troubles that only the weighted data show, each with its warning's code.</summary>
    public List<(string Code, string Message)> Cautions { get; } = [];

    /// <summary>
    /// For Cox's model, the p-value of proportional hazards: for each coefficient and, with no term, for a group's all
    /// together.
    /// </summary>
    public Dictionary<EstimateKey, double> ProportionalHazards { get; } = [];

    /// <summary>For Cox's model, the weighted risk of the event by the end of follow-up, by group.</summary>
    public Dictionary<EstimateKey, double> FinalRisk { get; } = [];

    /// <summary>The Γ at which a bound reaches zero.</summary>
    public double GammaZero { get; set; } = double.NaN;
}
