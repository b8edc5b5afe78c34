using Ips.Lang.Specs;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// Options that name an entry in one of the runtime's tables, and those that every kind of estimate shares.
/// </summary>
internal static class OptionChoices
{
    /// <summary>The entry that an option names, or null if it is not given.</summary>
    public static T? Pick<T>(this OptionSet options, string option, IReadOnlyList<T> table, Func<T, string> name)
        where T : class =>
        options.Word(option, [.. table.Select(name)]) is { } word ? table.First(entry => name(entry) == word) : null;

    public static Population? Among(this OptionSet options) => options.Pick("among", Population.All, one => one.Name);

    public static Family Family(this OptionSet options) =>
        options.Pick("family", Regressions.Family.All, one => one.Name) ?? Regressions.Family.Gaussian;

    public static Contrast Contrast(this OptionSet options) =>
        options.Pick("contrast", Inference.Contrast.All, one => one.Name) ?? Inference.Contrast.Difference;

    public static Uncertainty Uncertainty(
        this OptionSet options,
        Scope scope,
        Workspace workspace,
        int defaultDraws = 0
    ) =>
        new(
            scope.Number(options, "level", level => level is > 0 and < 1, "between 0 and 1, such as 0.95") ?? 0.95,
            scope.Whole(options, "bootstrap", 2, 1_000_000) ?? defaultDraws,
            workspace.SeedFor(scope.Seed(options))
        )
        {
            IsUniform = options.Word("band") == "uniform",
        };

    /// <summary>The values of <c>at=</c>, each once and each allowed. <paramref name="needs"/> says what is.</summary>
    public static double[]? Points(this OptionSet options, Scope scope, Func<double, bool> isAllowed, string needs)
    {
        if (scope.Numbers(options, "at") is not { } at)
        {
            return null;
        }

        if (!at.All(isAllowed))
        {
            throw Evaluator.Mistake($"at= needs {needs}", options["at"]!);
        }

        if (at.Distinct().Count() < at.Length)
        {
            throw Evaluator.Mistake("at= has a value twice. Give each once.", options["at"]!);
        }

        return at;
    }

    /// <summary>The values of <c>at=</c> on a panel's scale of time, where dates are text.</summary>
    public static double[]? Times(this OptionSet options, Scope scope, PanelLayout panel) =>
        panel.AreDates && options["at"] is { } dates
            ? [.. panel.TimesOf((scope with { Table = null }).Evaluate(dates).Column, dates).Distinct()]
            : options.Points(scope, _ => true, "");

    public static double[]? Quantiles(this OptionSet options, Scope scope) =>
        options.Points(scope, at => at is > 0 and < 1, "quantiles strictly between 0 and 1: the median is 0.5.");
}
