using Ips.Lang.Diagnostics;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// Effects and regressions as one forest, with overall rows, counts and tests of interaction. Estimates in other units
/// have other panels.
/// </summary>
internal sealed class ForestFigure(IReadOnlyList<Result> results, Compute compute)
{
    /// <summary>Whether it shows each arm's events and rows.</summary>
    public bool HasCounts { get; init; } = true;

    /// <summary>Whether it draws all that a result has, when that is plotted alone.</summary>
    public static bool Suits(Result result) =>
        result is Effect or Regression
        && result.Parts[0].Question is { Over: null, Curve: null }
        && new EstimateFigure(result) is var figure
        && figure.Chief.Length == figure.Slopes.Length
        && figure.Chief.All(one => one.IsOfTreatment);

    public Canvas Draw()
    {
        ForestBlock[] blocks = ForestBlock.Of(results, compute);
        string[] titles = Titles(blocks);
        Panel[] panels =
        [
            .. blocks
                .Zip(titles)
                .GroupBy(one => Unit(one.First))
                .Select(same => new ForestPanel([.. same], HasCounts).Draw()),
        ];
        RowTable[] tables = [.. panels.Select(panel => (RowTable)panel.Table!)];
        Array.ForEach(tables, table => table.Stack = tables);
        return new Canvas(panels) { Notes = [.. Notes(blocks)] };
    }

    /// <summary>Ratios of one kind share an axis, as do differences in shares or in one outcome.</summary>
    private static (string Measure, string Interval, string? Of) Unit(ForestBlock block)
    {
        string? of =
            block.Words.IsRatio || (block.First.Part.IsShare && !block.Question.IsLevel) ? null
            : block.Question.Statistic is { Axis: Axis.None, CanBeShare: false } ? block.Figure.Title
            : block.Words.Outcome;
        return (block.Question.IsLevel ? block.Figure.Title : block.Words.Measure, block.Words.Interval, of);
    }

    /// <summary>What tells each block from the others, with a number where nothing does.</summary>
    private static string[] Titles(ForestBlock[] blocks)
    {
        string?[][] traits = Array.ConvertAll(blocks, block => block.Traits);
        bool Varies(int trait) => traits.DistinctBy(own => own[trait]).Count() > 1;
        var units = Array.ConvertAll(blocks, Unit);
        bool hasOutcomes = blocks.DistinctBy(block => block.Outcome).Count() > 1;
        string Plain(ForestBlock block, int index)
        {
            bool hasMethods = blocks
                .Where((other, j) => units[j] == units[index] && other.Method != block.Method)
                .Any();
            IEnumerable<string?> rest = traits[index].Where((_, trait) => Varies(trait));
            return FigureText.Join([hasOutcomes ? block.Outcome : null, hasMethods ? block.Method : null, .. rest]);
        }

        string[] titles = [.. blocks.Select(Plain)];
        string Numbered(string title, int index)
        {
            int[] alike = Vectors.Where(titles.Length, j => titles[j] == title && units[j] == units[index]);
            string whole = FigureText.Join(
                title,
                alike.Length > 1 ? $"analysis {Array.IndexOf(alike, index) + 1}" : ""
            );
            return hasOutcomes ? whole : FigureText.Capital(whole);
        }

        return [.. titles.Select(Numbered)];
    }

    private IEnumerable<string> Notes(ForestBlock[] blocks)
    {
        Model[] models = [.. blocks.Select(block => block.First.Model).DistinctBy(model => model.Name)];
        string? Shared(Func<ForestBlock, string?> trait) =>
            blocks.Select(trait).Distinct().ToArray() is [var only] ? only : null;

        string treatments = Wording.List(
            models.Select(model => Labels.Of(model).Covariate(model.Spec.Left)).Distinct()
        );
        string intervals = Wording.List(blocks.Select(block => $"{block.Words.Interval}s").Distinct(), "or");
        string outcome = Shared(block => block.Outcome) is { } name ? $" on {name}" : "";
        string point = Shared(block => block.Words.Point(block.First)) is { } at ? $" ({at})" : "";
        string weighting = FigureText.Weighting(
            models,
            Shared(block => block.People) ?? "the people that each row names"
        );
        yield return $"Effects of {treatments}{outcome}{point}, {weighting}, with {intervals}.";

        if (blocks.Any(block => block.Overall is null))
        {
            yield return "An overall row is missing where it was not estimated.";
        }

        if (blocks.SelectMany(block => block.Estimates).Any(one => double.IsNaN(one.Lower)))
        {
            yield return "A mark with no line has no interval.";
        }

        if (HasCounts && !models.All(one => one.IsCrude) && blocks.Any(block => ForestPanel.HasArms(block.First)))
        {
            yield return "Counts are unweighted.";
        }

        if (blocks.Max(block => block.First.Part.Copies.Count) is > 0 and int copies)
        {
            yield return $"Pooled over {copies} imputed copies.";
        }

        foreach (string note in FigureText.Unconverged(models))
        {
            yield return note;
        }
    }
}
