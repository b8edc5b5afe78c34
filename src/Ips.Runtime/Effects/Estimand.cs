using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>An effect's name in a script: a statistic times a population.</summary>
/// <param name="Name">Such as att.</param>
/// <param name="Statistic">What is compared.</param>
/// <param name="Population">Null for a name that leaves it to <c>among=</c>.</param>
internal sealed record Estimand(string Name, Statistic Statistic, Population? Population = null)
{
    public static IReadOnlyList<Estimand> All { get; } =
    [
        .. ForEachPopulation(new Mean(), "at"),
        .. ForEachPopulation(new Quantile(), "qt"),
        .. ForEachPopulation(new Distribution(), "dt"),
        new("gini", new Gini()),
        new("theil", new Theil()),
        new("survival", new Survival()),
        new("risk", new Risk()),
        new("rmst", new RestrictedMean()),
        new("response", new Mean(), Population.Everyone) { IsOfDose = true },
    ];

    /// <summary>Whether it is the mean outcome at each dose.</summary>
    public bool IsOfDose { get; private init; }

    /// <summary>The name of the same statistic for another population, if it has one.</summary>
    public string? NameFor(Population population) =>
        All.FirstOrDefault(other => other.Statistic == Statistic && other.Population == population)?.Name;

    private static Estimand[] ForEachPopulation(Statistic statistic, string stem) =>
        [
            .. Population.All.Select(population => new Estimand(stem + population.Letter, statistic, population)),
            new($"l{stem}e", statistic, Population.Compliers),
        ];
}
