using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Results.Figures;
using Ips.Runtime.Results.Views;

namespace Ips.Runtime.Results.Reports;

/// <summary>What a result found, in a sentence.</summary>
internal static class Findings
{
    /// <summary>More estimates than this are given as a range.</summary>
    private const int MostListed = 4;

    public static string Of(Effect effect)
    {
        var figure = new EffectFigure(effect);
        string interval = EstimateText.Interval(figure.Request.Uncertainty, figure.Request.Uniform);
        bool isRatio = figure.Request.Contrast.IsRatio;
        Tree TreeOf(EffectEstimate one) => new(figure.Place(one), one.Part.Model.Label, EffectFigure.MarkOf(one));

        string comma = isRatio || figure.Request.Groups is not null ? "," : "";
        EffectEstimate[] first = [.. effect.Estimates.Where(one => one.Model == effect.Estimates[0].Model)];
        bool hasOneTest = first.DistinctBy(one => (one.Arm, one.At)).Count() == 1;
        string test =
            hasOneTest && !double.IsNaN(first[0].EqualGroupsP)
                ? $", with {Digits.PValue(first[0].EqualGroupsP)} for the same effect in all groups"
                : "";
        return Sentence(
            $"the {new EffectView(effect).Meaning}{comma}",
            [.. effect.Estimates.Select(TreeOf)],
            interval,
            isRatio,
            test
        );
    }

    public static string Of(Regression regression)
    {
        var view = new RegressionView(regression);
        Tree TreeOf(RegressionEstimate one)
        {
            string quantile = one.At is { } at ? $" at quantile {Wording.Number(at, 10)}" : "";
            return new Tree(RegressionView.NameOf(one) + quantile, one.Part.Model.Label, view.MarkOf(one));
        }

        return Sentence(
            $"the {view.Measure} in the {view.Description}",
            [.. view.OfTreatment.Select(TreeOf)],
            EstimateText.Interval(regression.Parts[0].Request.Uncertainty),
            view.IsRatio,
            ""
        );
    }

    public static string Of(Sensitivity sensitivity)
    {
        string Factor(Plans.SensitivityPart part) =>
            (
                double.IsInfinity(part.GammaZero)
                    ? "more than any factor"
                    : $"a factor of {Digits.Fixed(part.GammaZero, 2)}"
            ) + $" (model {part.Model.Label})";

        return $"To bring the estimated {new EffectView(sensitivity.Effect).Meaning} to zero, a hidden confounder would "
            + $"have to change the odds of treatment by {Wording.List(sensitivity.Parts.Select(Factor), "or")}.";
    }

    /// <summary>Null for a model that has no difference to measure.</summary>
    public static string? Of(Model model, IReadOnlyList<BalanceRow> balance)
    {
        BalanceRow[] rows = [.. balance.Where(row => double.IsFinite(row.SmdBefore + row.SmdAfter))];
        if (rows.MaxBy(row => Math.Abs(row.SmdAfter)) is not { } worst)
        {
            return null;
        }

        string before = Digits.Fixed(rows.Max(row => Math.Abs(row.SmdBefore)), 3);
        string between = model.Plan.HasSeveralArms ? "between an arm and the control" : "between the arms";
        return $"The weights of model {model.Label} take the largest standardised difference {between} from {before} "
            + $"to {Digits.Fixed(Math.Abs(worst.SmdAfter), 3)}, which is in {FigureText.Term(model, worst.Term)}.";
    }

    public static string Of(SpecificationTest test)
    {
        static string Verdict(TestRow row) =>
            double.IsNaN(row.KsP)
                ? $"no p-value for the saturated model {row.Fitted.Label}"
                : $"{Digits.PValue(row.KsP)} (KS) and {Digits.PValue(row.CvmP)} (CvM) for model {row.Fitted.Label}";

        return $"The test of the score's form, where a small p-value says that it does not fit, gives {string.Join("; ", test.Rows.Select(Verdict))}.";
    }

    /// <summary>Null for a simulation with no intervals to judge.</summary>
    public static string? Of(Simulation simulation)
    {
        double[] shares = [.. simulation.Rows.Select(row => row.Coverage).Where(double.IsFinite)];
        if (shares.Length == 0)
        {
            return null;
        }

        string range = string.Join(
            " to ",
            new[] { shares.Min(), shares.Max() }.Select(s => Digits.Percent(s)).Distinct()
        );
        return $"In simulation {simulation.Name}, of {Wording.Count(simulation.Reps, "repetition")}, {range} of the intervals cover the truth.";
    }

    /// <summary>Every model's estimate if each has only one, and otherwise those of the first model.</summary>
    private static string Sentence(string subject, Tree[] all, string interval, bool isRatio, string test)
    {
        Tree[] first = Array.FindAll(all, tree => tree.Series == all[0].Series);
        Tree[] others = [.. all.Except(first)];
        string Numbers(Tree tree)
        {
            (Mark mark, int decimals) = (tree.Mark, tree.Mark.Decimals);
            string name = tree == first[0] ? $"{interval} " : "";
            string ends = double.IsNaN(mark.Lower)
                ? "no interval"
                : $"{name}{Digits.Fixed(mark.Lower, decimals)} to {Digits.Fixed(mark.Upper, decimals)}";
            return $"{Digits.Fixed(mark.Estimate, decimals)} ({ends})";
        }

        static string For(Tree tree) => tree.Cell.Length == 0 ? "" : $" for {tree.Cell}";
        string start = $"By model {first[0].Series}, {subject}";
        string[] otherModels = [.. others.Select(tree => tree.Series).Distinct()];
        string rest = otherModels.Length == 0 ? "" : $"; the table also has {Models(otherModels)}";
        if (first.Length == 1 && others.Length < MostListed && others.All(tree => tree.Cell == first[0].Cell))
        {
            rest = string.Concat(others.Select(tree => $"; by model {tree.Series} it is {Numbers(tree)}"));
        }

        if (first.Length <= MostListed)
        {
            return $"{start} is {Wording.List(first.Select(tree => Numbers(tree) + For(tree)))}{test}{rest}.";
        }

        double none = isRatio ? 1 : 0;
        int clear = first.Count(tree => tree.Mark.Lower > none || tree.Mark.Upper < none);
        (Tree least, Tree most) = (first.MinBy(tree => tree.Mark.Estimate)!, first.MaxBy(tree => tree.Mark.Estimate)!);
        int shared = Math.Max(least.Mark.Decimals, most.Mark.Decimals);
        string End(Tree tree) => $"{Digits.Fixed(tree.Mark.Estimate, shared)} ({tree.Cell})";
        return $"{start} ranges from {End(least)} to {End(most)}, and the {interval} excludes {Wording.Number(none)} "
            + $"for {(clear == 0 ? "none" : Wording.Count(clear))} of the {Wording.Count(first.Length)} estimates{test}{rest}.";
    }

    private static string Models(string[] names) => $"model{(names.Length > 1 ? "s" : "")} {Wording.List(names)}";
}
