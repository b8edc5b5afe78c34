using Ips.Lang.Specs;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Kernels;
using Ips.Runtime.Scores;

namespace Ips.Tests.Estimation;

/// <summary>An option with one of its values, or with no shape, what a statement estimates.</summary>
internal sealed record Setting(string Name, string Value, StatementShape? Shape = null)
{
    public override string ToString() => Shape is null ? Value : $"{Name}={Value}";
}

/// <summary>
/// What <see cref="OptionPairTests"/> cannot read from the tables of options. An option that has choices, takes terms
/// or is a flag needs no entry here.
/// </summary>
internal static class OptionExamples
{
    public const string Subject = "subject";

    /// <summary>The outcome lies between 0 and 1, so that one <c>at=</c> serves quantiles, outcomes and times.</summary>
    public const string Study = "keep row() <= 220\nlet y = logistic((y - mean(y)) / sd(y))";

    /// <summary>By an option's name. With no values, it is left out.</summary>
    private static readonly Dictionary<string, string[]> Values = new()
    {
        ["weight"] = [.. WeightFunction.All.Select(weight => weight.Name)],
        ["learner"] = [.. LearnerChoice.BuiltIn],
        ["instrument"] = ["offer"],
        ["arms"] = ["3"],
        ["control"] = ["1"],
        ["treated"] = ["0"],
        ["assigned"] = ["0"],
        ["exact"] = ["false"],
        ["subset"] = ["x3 < 1"],
        ["sampling"] = ["s"],
        ["cluster"] = ["school"],
        ["strata"] = ["zone"],
        ["at"] = ["[0.4, 0.6]"],
        ["by"] = ["x2 > 0"],
        ["level"] = ["0.9"],
        ["trim"] = ["0.25"],
        ["bandwidth"] = ["SJ"],
        ["bootstrap"] = ["4"],
        ["seed"] = ["2"],
        ["penalty"] = ["1"],
        ["cap"] = ["0.8"],
        ["competing"] = ["!died & x3 > 0"],
        ["truth"] = [],
    };

    /// <summary>
    /// Options with a value, and estimands, for another kind of study than this cohort: a panel or a dose. They need only
    /// work or be refused by name. An option that is here needs no other entry, and is tried with these values alone.
    /// </summary>
    private static readonly string[] OfOtherStudies =
    [
        "design=did",
        "design=sequential",
        "design=dropout",
        "comparison=not_yet",
        "base=varying",
        "anticipation=1",
        "over=cohort",
        "numerator=x1",
        "dose=true",
        "moments=1",
        "curve=x2",
        "reference=0.5",
        "response",
    ];

    /// <summary>Statements that give the data what an option, or one of its values, needs. They run in this order.</summary>
    public static (string For, string Statements)[] Data { get; } =
    [
        ("instrument", "let d = took"),
        ("arms", """let d = (drug == "low") + 2 * (drug == "high")"""),
        ("treated", "let d = 1 - d"),
        ("control", "let d = 1 - d"),
        ("assigned", "let offer = 1 - offer"),
        ("observed", "let y = y + 0 * later"),
        ("strata", "let zone = row() > 100"),
        ("missing", "let x1 = ifelse(x3 < -1, NA, x1)"),
        ("ties", "let y = round(20 * y) / 20"),
    ];

    /// <summary>
    /// What goes with a setting, by its statement and name. One that is refused alone needs an entry only if no single
    /// other setting makes it work.
    /// </summary>
    public static Dictionary<string, string[]> Companions { get; } =
        new()
        {
            // A quantile regression's default number of draws is slow.
            ["regress at"] = ["bootstrap=4"],
            ["regress seed"] = ["bootstrap=4"],
            ["effect competing"] = ["risk", "at=[0.4, 0.6]"],
        };

    public static bool IsOfOtherStudy(Setting setting) => OfOtherStudies.Contains(setting.ToString());

    /// <summary>Whether the others, by names or with values, already give what a setting asks for.</summary>
    public static bool IsAlreadySo(Setting setting, Func<string, bool> has) =>
        setting.ToString() switch
        {
            // These are always centred.
            "se=centered" => has("target") || has("arms") || (has("instrument") && !has("compliers=kappa")),

            // The offer is randomised, so IPS alone gives it Wald weights, and its scores are all near one half.
            "compliers=kappa" => has("method"),
            "trim=0.25" => has("instrument"),

            // Under the exact balance of CBPS, the two kinds of weights give the same estimates.
            // Weights with no score have only the one kind.
            "compliers=wald" => !has("method=mle") && !has("method=cbps_over"),

            // With no weighting, every population has the same equal weights.
            "att" or "atu" or "cap=0.8" => has("method=none"),
            "target=treated" or "target=control" or "among=treated" or "among=control" => has("method=none"),

            // exp always studentises, and ind sees only order.
            "standardize=true" => !has("weight=proj"),
            _ => false,
        };

    /// <summary>Every setting of a statement and of its model, but for the defaults.</summary>
    public static Setting[] Of(StatementShape statement) =>
        [
            .. Subjects(statement).Skip(1),
            .. new[] { EstimateShapes.Model, statement }.SelectMany(shape =>
                shape.Options.SelectMany(rule => ValuesOf(rule).Select(value => new Setting(rule.Name, value, shape)))
            ),
        ];

    /// <summary>The first is the default. Those for compliers come with an instrument.</summary>
    public static IEnumerable<Setting> Subjects(StatementShape statement) =>
        (
            statement == EstimateShapes.Regress
                ? ["y", "Surv"]
                : Estimand.All.Where(one => one.Population != Population.Compliers).Select(one => one.Name)
        ).Select(name => new Setting(Subject, name));

    private static IEnumerable<string> ValuesOf(OptionRule rule)
    {
        bool Says(string text) => rule.Help.Contains(text, StringComparison.Ordinal);

        string[] elsewhere =
        [
            .. OfOtherStudies
                .Where(text => text.StartsWith($"{rule.Name}=", StringComparison.Ordinal))
                .Select(text => text[(rule.Name.Length + 1)..]),
        ];
        string[] values = rule switch
        {
            _ when elsewhere.Length > 0 => elsewhere,
            _ when Values.TryGetValue(rule.Name, out string[]? given) => given,
            { Choices.Length: > 0 } => rule.Choices,
            { Kind: OptionKind.Terms } => ["x1 + x2 + x3"],
            { Kind: OptionKind.Flag } => ["true", "false"],
            _ => throw new InvalidOperationException(
                $"{rule.Name}= needs an example. Add one to {nameof(OptionExamples)}.{nameof(Values)}, "
                    + $"and to {nameof(Data)} any columns that it needs."
            ),
        };
        return values.Where(value => !Says($"({value})") && !Says($"{value} (default)"));
    }
}
