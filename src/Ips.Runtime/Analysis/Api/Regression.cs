using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;

namespace Ips;

/// <summary>A regression under the weights of each of its models. It is immutable and thread-safe.</summary>
public sealed class Regression : Result
{
    internal Regression(
        string name,
        Statement statement,
        IReadOnlyList<Diagnostic> warnings,
        IReadOnlyList<ResultPart> parts
    )
        : base(name, warnings)
    {
        (Statement, Parts) = (statement, parts);
        Estimates = [.. AllEstimates.Select(one => new RegressionEstimate(one))];
    }

    /// <summary>By model, and within a model by group, quantile and term.</summary>
    public IReadOnlyList<RegressionEstimate> Estimates { get; }

    internal Statement Statement { get; }

    /// <summary>
    /// A new copy of the covariance matrix of one model's coefficients. Leave out the model if there is only one.
    /// </summary>
    /// <exception cref="IpsException">
    /// The regression does not use that model, or uses several and none is named.
    /// </exception>
    public double[,] Covariance(string? model = null) =>
        Lookup.By(Parts, part => part.Model.Name, model, "model")[0].Covariance();

    /// <summary>A term's coefficient. Leave out the model or the quantile if there is only one.</summary>
    /// <exception cref="IpsException">No coefficient fits, or several do.</exception>
    public RegressionEstimate Find(string term, string? model = null, double? at = null)
    {
        RegressionEstimate[] ofModel = Lookup.By(Estimates, one => one.Model, model, "model");
        if (ofModel.DistinctBy(one => one.Group).Count() > 1)
        {
            throw new IpsException("The regression has several groups. Choose among its Estimates by their Group.");
        }

        return Lookup.At(Lookup.By(ofModel, one => one.Term, term, "term"), one => one.At, at);
    }
}

/// <summary>One coefficient of a regression, on the scale of its link: never exponentiated. It is immutable.</summary>
public sealed class RegressionEstimate
{
    private readonly ModelEstimate one;

    internal RegressionEstimate(ModelEstimate one) => this.one = one;

    /// <summary>The model's name.</summary>
    public string Model => one.Model.Name;

    /// <summary>Whether the model's fit converged.</summary>
    public bool Converged => one.Model.Converged;

    /// <summary>The level of <c>by=</c>, or null.</summary>
    public string? Group => one.Group;

    /// <summary>The quantile, or null.</summary>
    public double? At => one.At;

    /// <summary>The column's name.</summary>
    public string Term => one.Term!;

    /// <summary>The coefficient.</summary>
    public double Estimate => one.Value;

    /// <summary>It allows for the fitted score.</summary>
    public double StandardError => one.StandardError;

    /// <summary>The lower end of the interval.</summary>
    public double Lower => one.Lower;

    /// <summary>The upper end.</summary>
    public double Upper => one.Upper;

    /// <summary>Those of the interval and the p-value: infinite unless there are strata or imputed copies.</summary>
    public double DegreesOfFreedom => one.Row.Degrees;

    /// <summary>The two-sided p-value of zero.</summary>
    public double P => one.P;

    /// <summary>With <c>by=</c>, the p-value of the same coefficient in all groups.</summary>
    public double EqualGroupsP => one.Row.EqualGroupsP;

    /// <summary>In Cox's model, the p-value of a coefficient that stays the same over time.</summary>
    public double ProportionalHazardsP => one.ProportionalHazardsP;

    /// <summary>For the treatment's hazard ratio, as <see cref="EffectEstimate.EValue"/>. Otherwise NaN.</summary>
    public double EValue => one.EValue;
}
