using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>The distinct values of a treatment, an instrument or an event, and which of them means yes.</summary>
internal sealed class ArmValues
{
    private readonly Expression expression;
    private readonly string role;
    private readonly Scope scope;
    private readonly Column column;
    private readonly Levels levels;

    public ArmValues(Expression expression, string role, Scope scope)
    {
        (this.expression, this.role, this.scope) = (expression, role, scope);
        column = scope.Rows(expression, asLabels: true);
        Covariate.RequireFinite(column, Name, expression, scope);
        Column folded = column is TextColumn text ? text with { Values = Array.ConvertAll(text.Values, Fold) } : column;
        folded = column is TextColumn { LevelOrder: { } order }
            ? folded with
            {
                LevelOrder = [.. order.Select(label => Fold(label)!).Distinct()],
            }
            : folded;
        levels = new Levels(folded);
        Codes = levels.Codes(folded);
    }

    public string Name => expression.ToString();

    public int Count => levels.Count;

    public bool AreNumbers => column is NumberColumn { Labels: null, IsFactor: false };

    /// <summary>Each row's level.</summary>
    public int[] Codes { get; }

    public string Listed =>
        Wording.List(
            Levels.Select(level => column is TextColumn ? Wording.Quote(Label(level)) : CodeAndLabel(level)),
            most: 20
        );

    private IEnumerable<int> Levels => Enumerable.Range(0, Count);

    /// <summary>Whether the levels are bare numbers, or a script has put them in order.</summary>
    private bool HasChosenOrder =>
        column is NumberColumn { Labels: null } or { LevelOrder: not null, IsOrderImported: false };

    /// <summary>As the data spell it.</summary>
    public string Label(int level) =>
        column is TextColumn text ? text.Values[Array.IndexOf(Codes, level)]! : levels.Labels[level];

    public string CodeAndLabel(int level) =>
        column is NumberColumn { Labels: not null } && Code(level) != Label(level)
            ? $"{Code(level)} ({Label(level)})"
            : Label(level);

    /// <summary>An expression that is true at one level.</summary>
    public string Condition(int level) =>
        $"{Name} == {(column is TextColumn ? Deparser.QuoteText(Label(level)) : Code(level))}";

    /// <summary>The level that an option such as <c>treated=</c> names, by its code or its label.</summary>
    public int Find(Expression chosen, string option)
    {
        Scope constants = scope with { Table = null };
        bool isBareWord = chosen is Name word && !scope.Parameters.ContainsKey(word.Text);
        if (
            !isBareWord
            && column is NumberColumn
            && constants.Evaluate(chosen) is { Shape: Shape.Single, Column: NumberColumn number }
        )
        {
            return levels.Codes(number)[0] is >= 0 and int level ? level : throw NoSuchValue(chosen, option);
        }

        string text = isBareWord ? ((Name)chosen).Text : constants.Text(chosen, $"{option}=");
        text = NormalForm.Of(text);
        int[] Matching(Func<int, bool> matches) => [.. Levels.Where(matches)];

        int[][] guesses =
        [
            Matching(level => Label(level) == text),
            Matching(level => string.Equals(Label(level), text, StringComparison.OrdinalIgnoreCase)),
            Matching(level => column is NumberColumn && Code(level) == text),
        ];
        return Array.Find(guesses, found => found.Length == 1)?[0] ?? throw NoSuchValue(chosen, option);
    }

    /// <summary>Of at most two levels, the one that means yes, or −1 if the only one means no.</summary>
    /// <param name="chosen">The value of the option that says so, if it was given.</param>
    /// <param name="option">That option. An event has none.</param>
    public int Yes(Expression? chosen, string? option)
    {
        if (chosen is not null)
        {
            return Find(chosen, option!);
        }

        // Plain text has no order to fall back on, so there only the plainest words count.
        bool isPlainText = column is TextColumn { LevelOrder: null };
        LabelWords words = option is null ? LabelWords.OfEvent : LabelWords.OfTreatment;
        int[] meanings = isPlainText ? [.. Levels.Select(PlainMeaning)] : words.Meanings([.. Levels.Select(Label)]);
        if (Count == 2 && HasChosenOrder)
        {
            // No heading says which level is the event, so there the labels win even over a chosen order.
            return option is null && meanings[0] > meanings[1] ? 0 : 1;
        }

        if (Count == 1 && meanings[0] != 0)
        {
            return meanings[0] > 0 ? 0 : -1;
        }

        if (Count == 2 && (isPlainText ? meanings.Contains(1) : meanings[0] != meanings[1]))
        {
            return Array.IndexOf(meanings, meanings.Max());
        }

        if (column is NumberColumn && Levels.All(level => Code(level) is "0" or "1"))
        {
            return Levels.FirstOrDefault(level => Code(level) == "1", -1);
        }

        string Choice(int level) => option is null ? Condition(level) : $"{option}={Deparser.QuoteText(Label(level))}";

        string meaning = option ?? "the event";
        if (isPlainText || Count == 1)
        {
            throw Evaluator.Mistake(
                column.Problem
                    ?? $"The {role} {Name} has the values {Listed}. Say which means {meaning}, with {Wording.List(Levels.Select(Choice), "or")}.",
                expression
            );
        }

        scope.Warn(
            "treated-assumed",
            $"The labels of the {role} {Name} do not say which means {meaning}, "
                + $"so {CodeAndLabel(1)} was taken for that, "
                + $"and not {CodeAndLabel(0)}. Confirm it with {Choice(1)}, or reverse it with {Choice(0)}."
        );
        return 1;
    }

    /// <summary><paramref name="advice"/> comes before the ways to make two arms of many.</summary>
    public IpsException NotTwo(string advice)
    {
        string split = column is NumberColumn ? $"{Name} >= {Wording.Number(Number(Count / 2), 4)}" : Condition(0);
        string fix =
            Count == 1
                ? "Both arms are needed: check keep, subset= and the dropped rows."
                : $"{advice}For two arms, keep the rows of two of them, or make two groups with let, "
                    + $"as in let high = {split}.";
        return new IpsException(
            $"The {role} {Name} must have two values, and it has {Wording.Count(Count)}: {Listed}. {fix}",
            expression.Location
        )
        {
            IsPermanent = Count > 2,
        };
    }

    /// <summary>Yes, no, true and false count in any letter case.</summary>
    private static string? Fold(string? label) =>
        label?.ToLowerInvariant() is ("yes" or "no" or "true" or "false") and string word ? word : label;

    private int PlainMeaning(int level) =>
        levels.Labels[level] switch
        {
            "yes" or "true" => 1,
            "no" or "false" => -1,
            _ => 0,
        };

    private double Number(int level) => ((NumberColumn)column).Values[Array.IndexOf(Codes, level)];

    private string Code(int level) => Wording.Number(Number(level));

    private IpsException NoSuchValue(Expression chosen, string option) =>
        Evaluator.Mistake($"{option}={chosen} is not a value of {Name}, which has {Listed}.", chosen);
}
