using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>An effect with a list of outcomes, or of groupings, stands for one effect for each.</summary>
internal static class EffectLists
{
    public static bool HasLists(this Statement statement) =>
        statement is { Terms: null, Subject: Call call }
        && (call.Arguments.OfType<ListLiteral>().Any() || statement.Options["by"] is ListLiteral);

    /// <summary>By outcome and then by grouping. A statement with no list is its own one member.</summary>
    public static Statement[] Members(this Statement statement)
    {
        if (!statement.HasLists())
        {
            return [statement];
        }

        OptionSet options = statement.Options;
        options.Refuse("truth", "is for one outcome and one grouping. Give each its own effect statement.");
        OptionSet[] groupings = options["by"] is ListLiteral groups
            ? [.. Items(groups).Select(by => options.With("by", by))]
            : [options];
        return
        [
            .. from call in Calls((Call)statement.Subject!)
            from grouping in groupings
            select statement with
            {
                Subject = call,
                Options = grouping,
            },
        ];
    }

    /// <summary>Lists of times and of events go in step.</summary>
    private static IEnumerable<Call> Calls(Call call)
    {
        int[] lengths = [.. call.Arguments.OfType<ListLiteral>().Select(list => Items(list).Length).Distinct()];
        if (lengths.Length > 1)
        {
            throw Evaluator.Mistake(
                "The lists of times and events differ in length. Give a time for each event.",
                call
            );
        }

        return Enumerable
            .Range(0, lengths.SingleOrDefault(1))
            .Select(i => new Call(
                call.Location,
                call.Function,
                [.. call.Arguments.Select(argument => argument is ListLiteral list ? list.Items[i] : argument)]
            ));
    }

    private static Expression[] Items(ListLiteral list) =>
        list.Items.IsEmpty || list.Items.Any(item => item is ListLiteral)
            ? throw Evaluator.Mistake("This needs a plain list of columns or expressions, such as [a, b].", list)
            : [.. list.Items];
}
