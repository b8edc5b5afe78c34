using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>A treatment or an instrument: each row's arm, and the arms' labels. Arm 0 is the control.</summary>
internal sealed record Arms(string Name, int[] OfRow, IReadOnlyList<string> Labels)
{
    private const int MostArms = 20;

    /// <summary>The labels, each after its code if it has one, as in "1 (Yes)".</summary>
    public required IReadOnlyList<string> Values { get; init; }

    public int Count => Labels.Count;

    public int RowsIn(int arm) => OfRow.AsSpan().Count(arm);

    /// <summary>For a model whose weights do not compare arms.</summary>
    public static Arms One(string name, int rows) => new(name, new int[rows], ["all"]) { Values = ["all"] };

    public static Arms OfTreatment(Expression expression, OptionSet options, Scope scope)
    {
        var values = new ArmValues(expression, "treatment", scope);
        int? asked = (scope with { Table = null }).Whole(options, "arms", 2, int.MaxValue);
        RequireCount(values, asked, options["arms"]);
        if (values.Count > 2)
        {
            options.Refuse("treated", "names one treated arm, and there are several. Name the base arm with control=.");
        }

        int control =
            options["control"] is { } named ? values.Find(named, "control")
            : values.Count > 2 ? 0
            : 1 - values.Yes(options["treated"], "treated");
        return WithControl(values, control);
    }

    public static Arms OfInstrument(Expression expression, OptionSet options, Scope scope)
    {
        var values = new ArmValues(expression, "instrument", scope);
        if (values.Count != 2)
        {
            throw values.NotTwo("");
        }

        return WithControl(values, 1 - values.Yes(options["assigned"], "assigned"));
    }

    /// <summary>1 for an event and 0 for censoring, and which value the event is. It need not have both.</summary>
    public static (double[] Values, string Meaning) Events(Expression expression, Scope scope)
    {
        if (
            scope.Rows(expression, asLabels: true) is NumberColumn { Labels: null, LevelOrder: null } plain
            && plain.Values.All(value => value is 0 or 1)
        )
        {
            return (plain.Values, expression is Name && !plain.IsLogical ? $"{expression} = 1" : expression.ToString());
        }

        var values = new ArmValues(expression, "event", scope);
        if (values.Count > 2)
        {
            throw Evaluator.Mistake(
                $"The event {expression} must have two values, and it has {Wording.Count(values.Count)}: "
                    + $"{values.Listed}. "
                    + $"Say which is the event, as in {values.Condition(1)}. If another value rules it out, "
                    + "as death from another "
                    + "cause does, name that too: risk(time, "
                    + $"{values.Condition(1)}) using m | competing={values.Condition(2)}, "
                    + "or the same option on Surv() for Fine and Gray's model.",
                expression
            );
        }

        int yes = values.Yes(null, null);
        string meaning =
            yes < 0
                ? $"{values.Name} other than {values.CodeAndLabel(0)}"
                : $"{values.Name} = {values.CodeAndLabel(yes)}";
        return (Array.ConvertAll(values.Codes, code => code == yes ? 1.0 : 0), meaning);
    }

    private static Arms WithControl(ArmValues values, int control)
    {
        int[] levels = [control, .. Enumerable.Range(0, values.Count).Where(level => level != control)];
        int[] armOfLevel = [.. Enumerable.Range(0, values.Count).Select(level => Array.IndexOf(levels, level))];
        return new Arms(
            values.Name,
            Array.ConvertAll(values.Codes, level => armOfLevel[level]),
            Array.ConvertAll(levels, values.Label)
        )
        {
            Values = Array.ConvertAll(levels, values.CodeAndLabel),
        };
    }

    private static void RequireCount(ArmValues values, int? asked, Expression? option)
    {
        if (asked > MostArms)
        {
            throw Evaluator.Mistake(
                $"arms= can be at most {MostArms}. With {Wording.Count(asked.Value)} values, "
                    + $"{values.Name} is likely a dose "
                    + "or an identifier. For an amount, use dose=true in place of arms=.",
                option!
            );
        }

        if (values.Count == (asked ?? 2))
        {
            return;
        }

        if (asked is null)
        {
            string dose = values.AreNumbers && values.Count > 2 ? "If it is an amount, add dose=true. " : "";
            throw values.NotTwo(
                values.Count <= MostArms
                    ? $"If each is an arm, add arms={values.Count}. {dose}"
                    : $"More than {MostArms} are likely a dose or an identifier. {dose}"
            );
        }

        throw new IpsException(
            $"arms={asked} does not match the treatment {values.Name}, "
                + $"which has {Wording.Count(values.Count, "value")}: "
                + $"{values.Listed}. Correct arms=, or leave out the rows of a stray value with keep.",
            option!.Location
        )
        {
            IsPermanent = values.Count > asked,
        };
    }
}
