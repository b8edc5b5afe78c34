using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>An effect's name in a script: a statistic times a population.</summary>
internal sealed record Estimand(string Name, Statistic Statistic, Population Population)
{
    public static IReadOnlyList<Estimand> All { get; } =
    [
        .. Family(new Mean(), "ate", "att", "late"),
        .. Family(new Quantile(), "qte", "qtt", "lqte"),
        .. Family(new Distribution(), "dte", "dtt", "ldte"),
        new("gini", new Gini(), Population.Everyone),
        new("theil", new Theil(), Population.Everyone),
    ];

    public bool IsLocal => Population == Population.Compliers;

    private static Estimand[] Family(Statistic statistic, string everyone, string treated, string compliers) =>
        [
            new(everyone, statistic, Population.Everyone),
            new(treated, statistic, Population.Treated),
            new(compliers, statistic, Population.Compliers),
        ];
}
