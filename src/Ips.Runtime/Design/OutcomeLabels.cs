using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>
/// An outcome's numbers, where its values have labels. A code is only a name, unless the labels say what it counts.
/// </summary>
internal static class OutcomeLabels
{
    private const int MostListed = 6;

    /// <summary>
    /// Yes and no are 1 and 0, whatever their codes. The text says what the numbers stand for, if they have labels.
    /// </summary>
    public static (double[] Values, string? Codes) Read(Expression outcome, Scope scope)
    {
        Column column = scope.Rows(outcome, asLabels: true);
        bool isLabelled = column is TextColumn or NumberColumn { Labels: not null };
        ArmValues? values = isLabelled ? new ArmValues(outcome, "outcome", scope) : null;
        if (values is not { Count: <= MostListed })
        {
            return (scope.Numbers(outcome, "An outcome"), null);
        }

        int[] levels = Vectors.Indices(values.Count);
        int[] meanings = LabelWords.OfOutcome.Meanings(Array.ConvertAll(levels, values.Label));
        if (values.Count <= 2 && !meanings.Contains(0) && meanings.Distinct().Count() == values.Count)
        {
            IEnumerable<string> counted = levels
                .OrderByDescending(level => meanings[level])
                .Select(level => $"{(meanings[level] > 0 ? 1 : 0)} for {values.CodeAndLabel(level)}");
            return (
                Array.ConvertAll(values.Codes, level => meanings[level] > 0 ? 1.0 : 0),
                $"{outcome} counts as {Wording.List(counted)}"
            );
        }

        double[] numbers = scope.Numbers(outcome, "An outcome");
        bool areNamed = levels.All(level => values.CodeAndLabel(level) != values.Label(level));
        bool hasYesAndNo = meanings.Max() > 0 && meanings.Min() < 0;
        if (hasYesAndNo || (areNamed && values.Count == 2 && !numbers.All(code => code is 0 or 1)))
        {
            scope.Warn(
                "outcome-codes",
                $"The outcome {outcome} has the codes {values.Listed}, which are averaged as numbers. "
                    + "For the share of one value, "
                    + $"write a condition such as {values.Condition(Array.IndexOf(meanings, meanings.Max()))}"
                    + (values.Count > 2 ? ", and read a code for no answer with missing=." : ".")
            );
        }

        return (numbers, areNamed ? $"{outcome} counts as its codes, {values.Listed}" : null);
    }
}
