using Ips.Lang.Choices;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Effects;
using Ips.Runtime.Scores;

namespace Ips;

/// <summary>What an effect compares between arms.</summary>
public enum EffectStatistic
{
    /// <summary>The mean.</summary>
    Mean,

    /// <summary>Quantiles.</summary>
    Quantile,

    /// <summary>The share at or below some values.</summary>
    Distribution,

    /// <summary>The Gini coefficient.</summary>
    Gini,

    /// <summary>The Theil index.</summary>
    Theil,

    /// <summary>The share without an event by some times.</summary>
    Survival,

    /// <summary>The mean time without an event, up to some times.</summary>
    Rmst,

    /// <summary>The share that has had an event by some times: the cumulative incidence.</summary>
    Risk,
}

/// <summary>The values of <c>contrast=</c>.</summary>
public enum EffectContrast
{
    /// <summary>Treated less control.</summary>
    Difference,

    /// <summary>Treated over control.</summary>
    Ratio,

    /// <summary>The ratio of their odds.</summary>
    OddsRatio,
}

/// <summary>The values of <c>over=</c>: what each row of a difference in differences is for.</summary>
public enum EffectOver
{
    /// <summary>A time since treatment.</summary>
    Event,

    /// <summary>The units that started together.</summary>
    Cohort,

    /// <summary>A period.</summary>
    Period,

    /// <summary>A cohort in a period.</summary>
    Cell,
}

/// <summary>
/// An effect to ask of <see cref="Model.Estimate"/>. An option that is null has its default. A column is given by its
/// plain name, which is never read as an expression. It is immutable if its list is.
/// </summary>
/// <param name="outcome">The outcome's column: for survival the time's, and for a sequential risk the event's.</param>
public sealed class EffectQuery(string outcome)
{
    /// <summary>What is compared. The default is the mean: for a dose, its <c>response</c>.</summary>
    public EffectStatistic Statistic { get; init; }

    /// <summary>
    /// Whom it is for: by default everyone, with an instrument the compliers, for difference in differences the
    /// treated, and for entropy or kernel weights their target.
    /// </summary>
    public ScoreTarget? Among { get; init; }

    /// <summary>For survival, the event's column.</summary>
    public string? Event { get; init; }

    /// <summary>With delayed entry, the column of the times at which rows came under observation.</summary>
    public string? Entry { get; init; }

    /// <summary>For a risk, the column that marks a competing event.</summary>
    public string? Competing { get; init; }

    /// <summary>The quantiles, outcome values, times or doses.</summary>
    public IReadOnlyList<double>? At { get; init; }

    /// <summary>
    /// The terms of one column, as in a formula: of the dose, or of a covariate that the effect varies along.
    /// </summary>
    public string? Curve { get; init; }

    /// <summary>The dose that the others are set against.</summary>
    public double? Reference { get; init; }

    /// <summary>For difference in differences, what each row is for.</summary>
    public EffectOver? Over { get; init; }

    /// <summary>How an arm is set against the control.</summary>
    public EffectContrast? Contrast { get; init; }

    /// <summary>A column of groups.</summary>
    public string? By { get; init; }

    /// <summary>The terms of an outcome model, as in a formula.</summary>
    public string? Adjust { get; init; }

    /// <summary>That model's family.</summary>
    public OutcomeFamily? Family { get; init; }

    /// <summary>That model's learner, such as <c>trees</c>.</summary>
    public string? Learner { get; init; }

    /// <summary>The terms that predict whether the outcome is present, as in a formula.</summary>
    public string? Observed { get; init; }

    /// <summary>Scores outside [trim, 1 − trim] get no weight.</summary>
    public double? Trim { get; init; }

    /// <summary>The quantile of each arm's weights at which they are cut, such as 0.99.</summary>
    public double? Cap { get; init; }

    /// <summary>The confidence level.</summary>
    public double? Level { get; init; }

    /// <summary>Whether one band covers the whole curve.</summary>
    public bool UniformBand { get; init; }

    /// <summary>The number of bootstrap draws.</summary>
    public int? Bootstrap { get; init; }

    /// <summary>Fixes the random draws.</summary>
    public long? Seed { get; init; }

    /// <summary>As a script's statement, so that one set of rules serves both.</summary>
    internal Statement ToStatement(ModelSpec spec)
    {
        bool hasOnePopulation =
            spec.Design == ModelDesign.Did || (spec.IsPlain && spec.Shape.HasOnePopulation && !spec.HasInstrument);
        string? among = (Among ?? (hasOnePopulation ? spec.Target : null))?.Word();
        string name = Statistic switch
        {
            EffectStatistic.Mean => spec.IsDose ? "response" : "ate",
            EffectStatistic.Quantile => "qte",
            EffectStatistic.Distribution => "dte",
            _ => Statistic.Word(),
        };
        Estimand estimand = Estimand.All.First(known => known.Name == name);
        if (estimand is { Population: not null, IsOfDose: false })
        {
            Population whom = Population.All.FirstOrDefault(population => population.Name == among)
                ?? (spec.HasInstrument ? Population.Compliers : estimand.Population);
            (name, among) = (estimand.NameFor(whom)!, null);
        }

        IEnumerable<Option> options = Nodes.Options(
            ("among", Nodes.Name(among)),
            ("at", Nodes.List(At)),
            ("curve", ScriptParser.ParseOption("curve", Curve)),
            ("reference", Nodes.Number(Reference)),
            ("over", Nodes.Name(Over?.Word())),
            ("contrast", Nodes.Name(Contrast?.Word())),
            ("by", Nodes.Name(By)),
            ("adjust", ScriptParser.ParseOption("adjust", Adjust)),
            ("family", Nodes.Name(Family?.Word())),
            ("learner", Nodes.Text(Learner)),
            ("observed", ScriptParser.ParseOption("observed", Observed)),
            ("trim", Nodes.Number(Trim)),
            ("cap", Nodes.Number(Cap)),
            ("competing", Nodes.Name(Competing)),
            ("level", Nodes.Number(Level)),
            ("band", Nodes.Name(UniformBand ? "uniform" : null)),
            ("bootstrap", Nodes.Number(Bootstrap)),
            ("seed", Nodes.Number(Seed))
        );
        return new Statement("effect", Nodes.Nowhere)
        {
            Subject = new Call(
                Nodes.Nowhere,
                name,
                [.. new[] { Entry, outcome, Event }.Select(Nodes.Name).OfType<Expression>()]
            ),
            Options = OptionSet.Checked(options, StatementShapes.Of("effect")),
        };
    }
}
