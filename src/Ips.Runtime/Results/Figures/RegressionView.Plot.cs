using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

internal sealed partial class RegressionView
{
    /// <summary>Each term's interval or, over several quantiles, the curves of the treatment's terms.</summary>
    public override Canvas Plot(string? title)
    {
        Func<double, double> shown = Ratio is null ? value => value : Math.Exp;
        string Name(RegressionEstimate one) =>
            Parts.Count > 1 || !one.Converged ? $"{one.Term}: {one.Part.Model.Label}" : one.Term;
        Mark MarkOf(RegressionEstimate one) =>
            new(one.At ?? 0, shown(one.Estimate), shown(one.Lower), shown(one.Upper));

        RegressionEstimate[] slopes =
        [
            .. regression.Estimates.Where(one => one.Term != Intercept || Request.Names.Count == 1),
        ];
        string measure =
            $"{(Ratio is null ? "Coefficient" : char.ToUpperInvariant(Ratio[0]) + Ratio[1..])}, with {Interval}s";
        if (Request.Quantiles is not { Length: > 1 })
        {
            var byTerm = slopes.GroupBy(one => one.Term).SelectMany(term => term);
            return EffectPlot.Intervals(title, measure, [.. byTerm.Select(one => (Name(one), MarkOf(one)))], shown(0));
        }

        RegressionEstimate[] ofTreatment = Array.FindAll(slopes, one =>
            one.Term.StartsWith(one.Part.Model.Spec.Treatment, StringComparison.Ordinal)
        );
        var curves = (ofTreatment.Length > 0 ? ofTreatment : slopes).GroupBy(Name);
        return EffectPlot.Curves(
            title,
            "Quantile",
            measure,
            [.. curves.Select(curve => (curve.Key, curve.Select(MarkOf).ToArray()))],
            0
        );
    }
}
