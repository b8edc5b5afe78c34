using Ips.Lang.Syntax;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;

namespace Ips;

/// <summary>A regression under the weights of each of its models. It is immutable and thread-safe.</summary>
public sealed class Regression : Result
{
    internal Regression(RegressionPlan plan, IReadOnlyList<RegressionPart> parts)
        : base(plan.Name, plan.Warnings.AsReadOnly())
    {
        (Statement, Parts) = (plan.Statement, parts);
        Estimates =
        [
            .. parts.SelectMany(part => part.Numbers.Points.Select((_, index) => new RegressionEstimate(part, index))),
        ];
    }

    /// <summary>By model, and within a model by quantile and term.</summary>
    public IReadOnlyList<RegressionEstimate> Estimates { get; }

    internal Statement Statement { get; }

    internal IReadOnlyList<RegressionPart> Parts { get; }

    internal override View View => new RegressionView(this);

    internal override IEnumerable<Attempt> Attempts => Estimates.Select(one => one.Attempt).OfType<Attempt>();

    /// <summary>A new copy of the covariance matrix of one model's coefficients. Leave out the model if there is only one.</summary>
    /// <exception cref="IpsException">The regression does not use that model, or uses several and none is named.</exception>
    public double[,] Covariance(string? model = null) =>
        Lookup.By(Parts, part => part.Model.Name, model, "model")[0].Numbers.Covariance.ToArray();

    /// <summary>A term's coefficient. Leave out the model or the quantile if there is only one.</summary>
    /// <exception cref="IpsException">No coefficient fits, or several do.</exception>
    public RegressionEstimate Find(string term, string? model = null, double? at = null)
    {
        RegressionEstimate[] ofModel = Lookup.By(Estimates, one => one.Model, model, "model");
        return Lookup.At(Lookup.By(ofModel, one => one.Term, term, "term"), one => one.At, at);
    }
}

/// <summary>One coefficient of a regression, on the scale of its link: never exponentiated. It is immutable.</summary>
public sealed class RegressionEstimate
{
    private readonly int index;

    internal RegressionEstimate(RegressionPart part, int index) => (Part, this.index) = (part, index);

    /// <summary>The model's name.</summary>
    public string Model => Part.Model.Name;

    /// <summary>Whether the model's fit converged.</summary>
    public bool Converged => Part.Model.Converged;

    /// <summary>The quantile, or null.</summary>
    public double? At => double.IsNaN(Point.At) ? null : Point.At;

    /// <summary>The column's name.</summary>
    public string Term => Point.Term;

    /// <summary>The coefficient.</summary>
    public double Estimate => Point.Estimate;

    /// <summary>It allows for the fitted score.</summary>
    public double StandardError => Point.StandardError;

    /// <summary>The lower end of the interval.</summary>
    public double Lower => Estimate - Part.Request.Uncertainty.Critical * StandardError;

    /// <summary>The upper end.</summary>
    public double Upper => Estimate + Part.Request.Uncertainty.Critical * StandardError;

    /// <summary>The two-sided p-value of zero.</summary>
    public double P => Descriptive.NormalP(Estimate, StandardError);

    internal RegressionPart Part { get; }

    internal double? Truth => Part.Truth?[index];

    internal Attempt? Attempt =>
        Truth is { } truth
            ? new Attempt(
                Model,
                new Cell(null, null, Term),
                index / Part.Request.Names.Count,
                Point.At,
                Estimate,
                Lower,
                Upper,
                truth,
                Converged
            )
            : null;

    private RegressionPoint Point => Part.Numbers.Points[index];
}
