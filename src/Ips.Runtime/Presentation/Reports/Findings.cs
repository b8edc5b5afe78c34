using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Views;

namespace Ips.Runtime.Presentation.Reports;

/// <summary>What a result found, in a sentence. A lone model need not be named.</summary>
internal sealed class Findings(bool namesModels)
{
    /// <summary>More estimates than this are given as a range.</summary>
    private const int MostListed = 4;

    /// <summary>Of an effect or a regression. A crude comparison is never the one that leads.</summary>
    public string OfEstimates(Result result)
    {
        var figure = new EstimateFigure(result);
        (EstimateWords words, ModelEstimate[] chief) = (
            figure.Words,
            [
                .. figure
                    .Chief.Where(one => figure.Words.Question.Over is null || one.At is null)
                    .OrderBy(one => one.Model.IsCrude),
            ]
        );
        PlotEntry EntryOf(ModelEstimate one) =>
            new(
                words.Question.Over is null ? words.Place(one) : words.Curve(one),
                one.Model.Caption,
                figure.MarkOf(one)
            );

        string subject = result is Regression ? $"the {words.Measure} in the {words.Meaning}" : $"the {words.Meaning}";
        subject = words.Question.Over is null ? subject : $"overall, {subject}";
        string comma =
            words.Question is { Contrast.IsRatio: true } or { Over: not null } or { Curve: not null }
            || words.Grouping is not null
                ? ","
                : "";
        bool hasOneTest =
            chief.Where(one => one.Part == chief[0].Part).DistinctBy(one => (one.Arm, one.Term, one.At)).Count() == 1;
        double p = chief[0].Row.EqualGroupsP;
        string test =
            hasOneTest && !double.IsNaN(p) ? $", with {Digits.PValue(p)} for the same effect in all groups"
            : hasOneTest && words.Grouping is null && chief[0].Row.PretrendP is >= 0 and var before
                ? $", with {Digits.PValue(before)} for no effect before treatment"
            : "";
        return Sentence(
            subject + comma,
            [.. chief.Select(EntryOf)],
            words.Question.Over is null ? words.Interval : EstimateText.Interval(words.Question.Uncertainty),
            words.Question.IsLevel ? null : words.IsRatio,
            test
        );
    }

    public string Of(Sensitivity sensitivity)
    {
        string Factor(SensitivityRow row) =>
            (
                double.IsInfinity(row.GammaZero)
                    ? "more than any factor"
                    : $"a factor of {Digits.Fixed(row.GammaZero, 2)}"
            ) + (namesModels ? $" (model {row.Bounded.Model.Caption})" : "");

        return $"To bring the estimated {new EstimateWords(sensitivity).Meaning} to zero, a hidden confounder would "
            + $"have to change the odds of treatment by "
            + $"{Wording.List(sensitivity.Rows.DistinctBy(row => row.Model).Select(Factor), "or")}.";
    }

    /// <summary>Null for a model that has no difference to measure.</summary>
    public string? Of(Model model, IReadOnlyList<BalanceRow> balance)
    {
        BalanceRow[] rows = [.. balance.Where(row => double.IsFinite(row.Before.Imbalance + row.After.Imbalance))];
        if (rows.MaxBy(row => Math.Abs(row.After.Imbalance)) is not { } worst || model.IsCrude)
        {
            return null;
        }

        string before = Digits.Fixed(rows.Max(row => Math.Abs(row.Before.Imbalance)), 3);
        string between = model.Plan.HasSeveralArms ? "between an arm and the control" : "between the arms";
        return $"The weights{Named("of", model)} take the largest "
            + $"{(model.Spec.IsDose ? "correlation with the dose" : $"standardised difference {between}")} "
            + $"from {before} "
            + $"to {Digits.Fixed(Math.Abs(worst.After.Imbalance), 3)}"
            + (Math.Abs(worst.After.Imbalance) < 1e-6 ? "." : $", which is in {Labels.Of(model).Term(worst.Column)}.");
    }

    public string Of(SpecificationTest test)
    {
        string Verdict(TestRow row) =>
            double.IsNaN(row.KsP)
                ? $"no p-value for the saturated model{(namesModels ? $" {row.Fitted.Label}" : "")}"
                : $"{Digits.PValue(row.KsP)} (KS) and {Digits.PValue(row.CvmP)} (CvM){Named("for", row.Fitted)}";

        return $"The test of the score's form, where a small p-value says that it does not fit, gives "
            + $"{string.Join("; ", test.Rows.Select(Verdict))}.";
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
        return $"In simulation {simulation.Name}, of {Wording.Count(simulation.Reps, "repetition")}, {range} of "
            + "the intervals cover the truth.";
    }

    /// <summary>Every model's estimate if each has only one, and otherwise those of the first model.</summary>
    private string Sentence(string subject, PlotEntry[] all, string interval, bool? isRatio, string test)
    {
        PlotEntry[] first = Array.FindAll(all, entry => entry.Series == all[0].Series);
        PlotEntry[] others = [.. all.Except(first)];
        string Numbers(PlotEntry entry)
        {
            (Mark mark, int decimals) = (entry.Mark, entry.Mark.Decimals);
            string name = entry == first[0] ? $"{interval} " : "";
            string ends = double.IsNaN(mark.Lower)
                ? "no interval"
                : $"{name}{Digits.Fixed(mark.Lower, decimals)} to {Digits.Fixed(mark.Upper, decimals)}";
            return $"{Digits.Fixed(mark.Estimate, decimals)} ({ends})";
        }

        static string For(PlotEntry entry) => entry.Cell.Length == 0 ? "" : $" for {entry.Cell}";
        string start = namesModels ? $"By model {first[0].Series}, {subject}" : FigureText.Capital(subject);
        string[] otherModels = [.. others.Select(entry => entry.Series).Distinct()];
        string rest = otherModels.Length == 0 ? "" : $"; the table also has {Models(otherModels)}";
        if (first.Length == 1 && others.Length < MostListed && others.All(entry => entry.Cell == first[0].Cell))
        {
            rest = string.Concat(others.Select(entry => $"; by model {entry.Series} it is {Numbers(entry)}"));
        }

        if (first.Length <= MostListed)
        {
            return $"{start} is {Wording.List(first.Select(entry => Numbers(entry) + For(entry)))}{test}{rest}.";
        }

        double none = isRatio == true ? 1 : 0;
        int clear = first.Count(entry => entry.Mark.Lower > none || entry.Mark.Upper < none);
        (PlotEntry least, PlotEntry most) = (
            first.MinBy(entry => entry.Mark.Estimate)!,
            first.MaxBy(entry => entry.Mark.Estimate)!
        );
        int shared = Math.Max(least.Mark.Decimals, most.Mark.Decimals);
        string End(PlotEntry entry) => $"{Digits.Fixed(entry.Mark.Estimate, shared)} ({entry.Cell})";
        return isRatio is null
            ? $"{start} ranges from {End(least)} to {End(most)}{rest}."
            : $"{start} ranges from {End(least)} to {End(most)}, and the {interval} excludes {Wording.Number(none)} "
                + $"for {(clear == 0 ? "none" : Wording.Count(clear))} of the {Wording.Count(first.Length)} "
                + $"estimates{test}{rest}.";
    }

    private string Named(string preposition, Model model) => namesModels ? $" {preposition} model {model.Caption}" : "";

    private static string Models(string[] names) => $"model{(names.Length > 1 ? "s" : "")} {Wording.List(names)}";
}
