using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Figures;

namespace Ips.Runtime.Results.Views;

internal sealed partial class RegressionView
{
    /// <summary>As in "weighted Cox regression of ...".</summary>
    public string Description => Meaning;

    /// <summary>What <see cref="MarkOf"/> gives, as in "hazard ratio".</summary>
    public string Measure => Ratio ?? "coefficient";

    public bool IsRatio => Ratio is not null;

    /// <summary>The coefficients of the terms that hold the treatment or, if none does, all that are drawn.</summary>
    public RegressionEstimate[] OfTreatment => Array.FindAll(Slopes, HoldsTreatment) is [_, ..] found ? found : Slopes;

    private RegressionEstimate[] Slopes =>
        [.. regression.Estimates.Where(one => one.Term != Intercept || Request.Names.Count == 1)];

    public static string NameOf(RegressionEstimate one) => Labels.Of(one.Part.Model).Regressor(one.Term);

    public Mark MarkOf(RegressionEstimate one)
    {
        double Shown(double value) => Ratio is null ? value : Math.Exp(value);
        return new Mark(one.At ?? 0, Shown(one.Estimate), Shown(one.Lower), Shown(one.Upper));
    }

    /// <summary>Each term's interval or, over many quantiles, the curves of the treatment's terms.</summary>
    public override Canvas Plot(string? title)
    {
        bool isCurve = Request.Quantiles is { Length: >= Curves.LeastForLine };
        RegressionEstimate[] drawn = isCurve ? OfTreatment : Slopes;
        Tree TreeOf(RegressionEstimate one)
        {
            string? point = one.At is { } at && !isCurve ? $"quantile {Wording.Number(at, 10)}" : null;
            string cell = FigureText.Join(NameOf(one), point);
            return new Tree(cell, $"model {one.Part.Model.Label}", MarkOf(one));
        }

        Tree[] trees = [.. drawn.GroupBy(one => one.Term).SelectMany(term => term).Select(TreeOf)];
        Scale scale = Scale.OfEffects(trees.Select(tree => tree.Mark), IsRatio);
        string axis = FigureText.Capital(Measure) + (Ratio is null ? "" : " (log scale)");
        Canvas canvas = isCurve ? Curves.Of(trees, scale, "Quantile", axis) : Forest.Of(trees, scale, axis);

        string[] others = [.. regression.Estimates.Except(drawn).Select(one => NameOf(one)).Distinct()];
        string[] left = others.Length > 0 ? [$"Not drawn: {Wording.List(others)}."] : [];
        return canvas with { Title = title, Notes = [$"The {Meaning}, with {Interval}s.", .. left, .. canvas.Notes] };
    }

    private static bool HoldsTreatment(RegressionEstimate one)
    {
        Model model = one.Part.Model;
        ColumnPart[] parts = new TermReader(model.RowsNow(), model.Plan.Frame.Treatment).Read(one.Term) ?? [];
        IEnumerable<string> columns = parts.SelectMany(part => part.Variable.Names(), (_, name) => name.Text);
        return columns.Intersect(model.Spec.Left.Names().Select(name => name.Text)).Any();
    }
}
