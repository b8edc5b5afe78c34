namespace Ips.Lang.Diagnostics;

/// <summary>What people who come from R or Stata type, and what to write instead. The kinds are those of <see cref="Suggestions"/>.</summary>
internal static class Habits
{
    private static readonly (string Kinds, string Words, string Advice)[] Known =
    [
        ("statements", "gen generate egen replace mutate", "To make a column, write let x = ..."),
        ("statements", "use import insheet load read.csv", "To read a file, write data \"study.csv\"."),
        ("statements", "drop filter subset", "To choose rows, write keep and a condition."),
        (
            "statements",
            "summarize summarise sum summary tab tabulate str codebook",
            "describe lists the columns, and show prints a result."
        ),
        ("statements", "logit probit glm teffects", "To fit a score, write model m = d ~ x1 + x2."),
        ("options", "iv instruments z", "Write instrument=."),
        ("options", "tau probs quantile quantiles", "Write at=."),
        ("options", "reps boot nboot", "For bootstrap draws, write bootstrap= on the effect."),
        ("options", "vce robust", "Errors are always robust. For clusters, write cluster= on the model."),
        ("options", "family", "Write link=."),
        ("options", "alpha conf.level", "Write level=0.95."),
        ("choices", "logit probit glm", "For a plain logit write method=mle, and for a probit add link=probit."),
        ("choices", "att ATT", "For the treated, write target=treated."),
        ("functions", "c", "Write a list as [a, b]."),
        ("functions", "is.na mi", "Use missing(x)."),
        ("functions", "ln", "Use log(x)."),
        ("functions", "as.factor", "Use factor(x)."),
        ("functions", "rnorm rnormal runif runiform", "Use normal() or uniform()."),
        ("functions", "plogis invlogit", "Use logistic(x)."),
        ("functions", "poly", "It is a whole term of a formula, and cannot stand inside an expression."),
    ];

    public static string? For(string name, string kinds) =>
        (kinds, name) switch
        {
            ("columns", ['i', '.', _, ..]) => $"For a factor, write factor({Wording.Shorten(name[2..])}).",
            _ => Array.Find(Known, habit => habit.Kinds == kinds && habit.Words.Split(' ').Contains(name)).Advice,
        };
}
