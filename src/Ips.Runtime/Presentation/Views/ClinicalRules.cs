using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Presentation.Views;

/// <summary>What a clinical table cannot hold, as far as the questions alone tell.</summary>
internal static class ClinicalRules
{
    public static void Require(Posed[] all)
    {
        Array.ForEach(all, RequireSuitable);
        foreach (
            var row in all.SelectMany(one => one.Question.At, (one, at) => (Posed: one, At: at))
                .GroupBy(cell => (RowOf(cell.Posed), cell.At), cell => cell.Posed)
        )
        {
            string place = $"{row.First().Question.EventColumn ?? row.First().Question.Outcome}";
            if (
                row.CountBy(one => one.Question.Regression?.Ratio ?? one.Question.Contrast.Title)
                    .FirstOrDefault(use => use.Value > 1)
                    .Key is
                { } measure
            )
            {
                throw Twice(measure, place);
            }

            if (
                row.Where(one => one.Question.Statistic is not null).DistinctBy(one => ArmsOf(one.Question)).Count() > 1
            )
            {
                throw OtherArms(place);
            }
        }
    }

    public static IpsException Twice(string measure, string place) =>
        Evaluator.Mistake(
            $"Two of the results give the {measure} for {place}, with one model. "
                + "List one of them, or save them in two tables."
        );

    public static IpsException OtherArms(string place) =>
        Evaluator.Mistake(
            $"Two of the effects would share the row for {place}, and their arms' values differ. "
                + "Give them the same options, or save them in two tables."
        );

    private static void RequireSuitable(Posed one)
    {
        string? problem = one.Question switch
        {
            { Over: not null } or { Curve: not null } => "does not compare arms once",
            _ when one.Model.Spec.IsDose => "does not compare arms once",
            { Regression: { Ratio: null } } => "is a regression with no ratio",
            { Statistic: not (null or Mean or Risk) } => $"is of the {one.Question.Statistic.Name}",
            { Regression: not null }
                when one.Model.Study.Treatment.Count != 2
                    || Terms(one, ofTreatment: true) is not [{ Parts.Count: 1 }] =>
                "has no single coefficient of the treatment",
            _ => null,
        };
        if (problem is not null)
        {
            throw Evaluator.Mistake(
                "A clinical table takes means, risks, and the treatment's ratio in a Cox, logit or Poisson regression. "
                    + $"{one.Name} {problem}. Leave it out, or remove layout=."
            );
        }
    }

    private static DesignColumn[] Terms(Posed one, bool ofTreatment) =>
        [
            .. (one.Question.Regression?.Columns ?? []).Where(column =>
                !column.IsIntercept && column.Uses(one.Model.Spec.Left.Names().Select(name => name.Text)) == ofTreatment
            ),
        ];

    /// <summary>All that the table tells rows apart by, but for the time.</summary>
    private static string RowOf(Posed one)
    {
        Question asked = one.Question;
        bool isAdjusted = asked.Adjust is not null || Terms(one, ofTreatment: false).Length > 0;
        return string.Join(
            '\n',
            one.Model.Name,
            asked.EventColumn ?? asked.Outcome,
            asked.By,
            asked.Population.Name,
            asked.Trim,
            asked.Subset,
            isAdjusted,
            asked.Cap is null,
            asked.Observed is null
        );
    }

    /// <summary>What else decides each arm's own value.</summary>
    private static string ArmsOf(Question asked)
    {
        static string Sorted(TermsInUse? terms) =>
            string.Join('+', (terms?.Columns ?? []).Select(column => column.Identity).Order(StringComparer.Ordinal));
        return string.Join(
            '\n',
            asked.Outcome,
            asked.Entry,
            asked.Competing,
            asked.Cap,
            asked.Adjust?.Model,
            Sorted(asked.Adjust?.Terms),
            Sorted(asked.Observed)
        );
    }
}
