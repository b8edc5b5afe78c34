using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>Covariates in each arm, before and after a model's weighting.</summary>
internal sealed class DistributionFigure(Model model, Compute compute)
{
    private const int MostCovariates = 12;

    /// <summary>Distribution functions in place of histograms.</summary>
    public bool IsCumulative { get; init; }

    /// <summary>The most covariates to draw. The least balanced are kept.</summary>
    public int? Top { get; init; }

    /// <summary>The columns that the model's terms are made of, as the formula reads them.</summary>
    public static (Expression Source, Column Column)[] Covariates(ModelFrame frame)
    {
        Expression AsRead(Name name) =>
            frame.Plan.Sources.FirstOrDefault(source =>
                source is Call { Function: not "cut" }
                && Labels.Categorised(source) is Name only
                && only.Text == name.Text
            ) ?? name;

        IEnumerable<Expression> balancedOnly = (frame.Balance?.Schema.Variables ?? []).Select(variable =>
            variable.Expression
        );
        IEnumerable<Name> names = frame
            .Plan.Sources.Concat(balancedOnly)
            .SelectMany(source => source.Names())
            .DistinctBy(name => name.Text)
            .Where(name => frame.Rows.Find(name.Text) is not null);

        return [.. names.Select(AsRead).Select(source => (source, frame.Scope.Rows(source, asLabels: true)))];
    }

    public Canvas Draw(IReadOnlyList<(Expression Source, Column Column)> covariates)
    {
        if (!model.Spec.IsPlain)
        {
            throw new IpsException(
                $"kind=distribution compares two arms once, and model {model.Name} has {model.Spec.Kind}. "
                    + "Use kind=balance."
            );
        }

        if (covariates.Count == 0)
        {
            throw new IpsException($"Model {model.Name} has no covariate to draw. Name some columns with terms=.");
        }

        var weighting = ArmWeighting.Of(model.Fitted, compute);
        bool isCrude = model.IsCrude;
        Shares before = Shares.Before(isCrude ? "Not weighted" : "Before weighting", weighting, Subgroup.All);
        Shares[] both = isCrude ? [before] : [before, Shares.After("After weighting", weighting, Subgroup.All)];
        var drawer = new ColumnPanels(compute, IsCumulative);
        Drawn[] all = [.. covariates.Select(one => drawer.Of(FigureText.Of(model, one.Source), one.Column, both))];
        HashSet<Drawn> kept = [.. all.OrderByDescending(one => one.Distance).Take(Top ?? MostCovariates)];
        Panel[] panels = [.. all.Where(kept.Contains).SelectMany(one => one.Panels)];

        List<string> notes =
        [
            $"The arms are {EstimateWords.WeightedFor(model, weighting.Population.People)}.",
            .. FigureText.Unconverged(model),
        ];
        if (panels.Any(panel => panel.Y.Rows is null))
        {
            notes.Add("KS: the largest gap between two arms' distribution functions.");
        }

        notes.AddRange(all.Where(kept.Contains).SelectMany(one => one.Notes));
        if (weighting.IsForCompliers)
        {
            notes.Add("Complier weights have both signs, so a share can be negative.");
        }

        if (kept.Count < all.Length)
        {
            string others = Wording.List(all.Except(kept).Select(one => one.Name));
            notes.Add($"Drawn: {kept.Count} of {all.Length} covariates. Better balanced, and not drawn: {others}.");
        }

        Key KeyOf(int arm, int place) =>
            new(
                ArmWords.Of(model, weighting.ArmNames, arm),
                Look.Of(place),
                IsLine: panels.Any(panel => panel.Y.Rows is null)
            )
            {
                HasMarker = panels.Any(panel => panel.Y.Rows is not null),
            };

        return new Canvas(panels) { Keys = [.. ArmWords.Order(model.Arms.Count).Select(KeyOf)], Notes = notes };
    }
}
