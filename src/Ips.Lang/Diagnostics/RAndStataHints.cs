namespace Ips.Lang.Diagnostics;

/// <summary>What people who come from R or Stata type, where they type it, and what to write there instead.</summary>
internal static class RAndStataHints
{
    private const string Estimates = "effect regress sensitivity";

    /// <summary>The places are the kinds of <see cref="Suggestions.For"/>.</summary>
    private static readonly Hint[] Names =
    [
        new("statements", "gen generate replace mutate", "To make a column, write let x = ..."),
        new("statements", "egen", "To make a column, write let x = ..., as in let usual = mean(x, by = g)."),
        new(
            "statements",
            "bysort bys by group_by",
            "For a group's summary, write let usual = mean(x, by = g). After panel, lag and cumsum work within units."
        ),
        new("statements", "xtset tsset pdata.frame", "To declare long data, write panel county | time=year."),
        new("statements", "stsplit survSplit", "For a row in each period, write split days | every=30, event=died."),
        new("statements", "sort gsort arrange", "No statement needs sorted rows. For lags, declare a panel."),
        new("statements", "use import insheet read.csv", "To read a file, write data \"study.csv\"."),
        new("statements", "drop filter subset", "To choose rows, write keep and a condition."),
        new(
            "statements",
            "summarize summarise sum summary tab tabulate str codebook",
            "describe lists the columns, and show prints a result."
        ),
        new("statements", "logit probit glm teffects", "To fit a score, write model m = d ~ x1 + x2."),
        new("statements", "stset coxph stcox stcrreg phreg", "Write regress r = Surv(days, died) ~ d using m."),
        new("statements", "csdid att_gt", "After a panel statement, write model m = first ~ x | design=did."),
        new("statements", "mice mi", "To fill gaps, write impute x1 + x2 + d + y."),
        new("statements", "proc", "To fit a score, write model m = d ~ x1 + x2; then effect e = ate(y) using m."),
        new("effects", "cuminc cif", "For a cumulative incidence, write risk(days, status == 1), with competing=."),
        new("effects", "survfit km", "For Kaplan and Meier's curve, write survival(days, died)."),
        new("functions", "cluster", "For clusters, write cluster= on the model."),
        new("statements", "predict", "For a model's scores, write let p = score(m)."),
        new("functions", "c", "Write a list as [a, b], as in x %in% [1, 2] or knots = [30, 50]."),
        new("functions", "is.na mi", "Use missing(x)."),
        new("functions", "shift Lag", "After a panel statement, use lag(x) or lead(x)."),
        new("functions", "diff", "After a panel statement, write x - lag(x)."),
        new("functions", "ave tapply", "For a group's summary, write mean(x, by = g)."),
        new("functions", "n length", "For the rows in each group, write count(by = g)."),
        new("functions", "total", "Use sum(x) or sum(x, by = g)."),
        new("functions", "survSplit", "It is a statement here: split days | every=30, event=died."),
        new("functions", "ceil", "Use ceiling(x)."),
        new("functions", "rowmin rowmax", "Use pmin(x, y) or pmax(x, y)."),
        new("functions", "ln np.log", "Use log(x)."),
        new("columns", "True False", "Write true or false."),
        new("functions", "as.factor", "Use factor(x)."),
        new("functions", "rnorm rnormal runif runiform", "Use normal() or uniform()."),
        new("functions", "plogis invlogit", "Use logistic(x)."),
        new("functions", "inlist", "Write x %in% [1, 2]."),
        new("functions", "rcs mkspline pspline", "For a natural cubic spline, write ns(x, 4)."),
        new("functions", "as.Date ymd dmy mdy daily", "Use date(x) for ISO text, or give the order: date(x, \"dmy\")."),
        new("functions", "ntile xtile", "Write cut(x, quantile(x, seq(0, 1, 0.25)), include.lowest = true)."),
        new("functions", "predict fitted", "Use score(m)."),
        new("functions", "weights", "Use weight(m)."),
        new("functions", "poly ns bs", "It is a whole term of a formula, and cannot stand inside an expression."),
    ];

    /// <summary>The places are statements.</summary>
    private static readonly Hint[] Options =
    [
        new("model", "iv instruments z", "Write instrument=."),
        new("effect", "iv instruments z", "Write instrument= on the model."),
        new("panel", "id i unit index", "The unit comes before the bar, as in panel county | time=year."),
        new("split", "cut at by", "Periods have one length. Give it, as in every=30."),
        new("split", "failure status", "Write event=."),
        new("panel", "t tname", "Write time=."),
        new("model", "family", "Write link=."),
        new("model", "control_group notyet", "For the not yet treated, write comparison=not_yet."),
        new("model", "base_period", "Write base=."),
        new("model", "clustervars", "Write cluster=."),
        new("model", "idname tname", "Declare the panel with the unit and the time: panel county | time=year."),
        new("impute", "m nimpute add", "For the number of imputations, write copies=."),
        new("effect", "times time min_e max_e window", "Write at=, as in at=[60, 120] or at=seq(-5, 5, 1)."),
        new(
            "effect regress",
            "compete failcode eventcode",
            "Write the event as status == 1, and competing=status == 2."
        ),
        new("model", "estimand", "To choose whom the weights imitate, write target=."),
        new(
            "model",
            "weights pweight pw s.weights weightsname freq_weights",
            "For sampling weights write sampling=; weight= chooses the IPS weight function."
        ),
        new(Estimates, "weights pweight pw", "For sampling weights, write sampling= on the model."),
        new(
            $"model {Estimates}",
            "vce robust vcov cov_type",
            "Errors are always robust. For clusters, write cluster= on the model."
        ),
        new("effect regress", "tau probs quantile quantiles", "Write at=."),
        new("model", "tau probs quantile quantiles", "Write at= on the effect."),
        new(Estimates, "reps boot nboot draws", "For bootstrap draws, write bootstrap=."),
        new("model", "reps boot nboot", "For bootstrap draws, write bootstrap= on the effect."),
        new("test", "reps boot nboot bootstrap", "For the number of draws, write draws=."),
        new("simulate", "nsim draws", "For the number of repetitions, write reps=."),
        new(Estimates, "alpha conf.level", "Write level=0.95."),
        new("model", "alpha conf.level", "Write level=0.95 on the effect."),
    ];

    /// <summary>The places are options.</summary>
    private static readonly Hint[] Choices =
    [
        new("method", "logit probit glm", "For a plain logit write method=mle, and for a probit add link=probit."),
        new("method weight target", "att ATT atet", "For the treated, write target=treated."),
        new("weight", "logit probit", "For the score's link function, write link=."),
        new("over", "dynamic group calendar", "R's dynamic is event, group is cohort, and calendar is period."),
        new("contrast", "rr RR", "For a risk ratio, write contrast=ratio."),
        new("family", "logit logistic", "For a logit, write family=binomial."),
    ];

    public static string? ForName(string name, string kinds) =>
        (kinds == "columns" ? ForPrefix(name) : null) ?? Find(Names, kinds, name);

    public static string? ForOption(string name, string keyword) => Find(Options, keyword, name);

    public static string? ForChoice(string word, string option) => Find(Choices, option, word);

    /// <summary>Stata's operators on a column: i.x, L.x, L2.x, F.x and D.x.</summary>
    private static string? ForPrefix(string name)
    {
        if (name.Split('.', 2) is not [[char letter, .. var count], [_, ..] rest] || !count.All(char.IsAsciiDigit))
        {
            return null;
        }

        string column = Wording.Shorten(rest);
        string arguments = count is "" or "1" ? column : $"{column}, {Wording.Shorten(count)}";
        const string Start = "After a panel statement, make that column with let v =";
        return (letter, count) switch
        {
            ('i', "") => $"For a factor, write factor({column}).",
            ('L' or 'l', _) => $"{Start} lag({arguments}).",
            ('F' or 'f', _) => $"{Start} lead({arguments}).",
            ('D' or 'd', "" or "1") => $"{Start} {column} - lag({column}).",
            _ => null,
        };
    }

    private static string? Find(Hint[] hints, string place, string typed) =>
        Array
            .Find(hints, hint => hint.Places.Split(' ').Contains(place) && hint.Typed.Split(' ').Contains(typed))
            ?.Advice;

    /// <summary>The places, and the words typed there, are parted by spaces.</summary>
    private sealed record Hint(string Places, string Typed, string Advice);
}
