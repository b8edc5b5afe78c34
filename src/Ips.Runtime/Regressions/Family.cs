namespace Ips.Runtime.Regressions;

/// <summary>An outcome's distribution, with its canonical link.</summary>
/// <param name="Name">As <c>family=</c> writes it.</param>
/// <param name="Model">As in "a logit model".</param>
/// <param name="Mean">The mean at an index η.</param>
/// <param name="Slope">∂mean/∂η, given the mean.</param>
/// <param name="Start">The index to start from, given the outcome's mean.</param>
internal sealed record Family(
    string Name,
    string Model,
    Func<double, double> Mean,
    Func<double, double> Slope,
    Func<double, double> Start
)
{
    public static Family Gaussian { get; } = new("gaussian", "linear", index => index, _ => 1, _ => 0);

    public static Family Binomial { get; } =
        new("binomial", "logit", index => 1 / (1 + Math.Exp(-index)), mean => mean * (1 - mean), _ => 0)
        {
            Range = (0, 1),
            Needs = "from 0 to 1",
            Ratio = "odds ratio",
        };

    public static Family Poisson { get; } =
        new("poisson", "Poisson", Math.Exp, mean => mean, mean => mean > 0 ? Math.Log(mean) : 0)
        {
            Range = (0, double.PositiveInfinity),
            Needs = "of 0 or more",
            Ratio = "rate ratio",
        };

    public static IReadOnlyList<Family> All { get; } = [Gaussian, Binomial, Poisson];

    /// <summary>The outcomes that it can take.</summary>
    public (double Least, double Most) Range { get; private init; } =
        (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The same in words, as in "outcomes of 0 or more".</summary>
    public string Needs { get; private init; } = "";

    /// <summary>What e to a coefficient is called, if it means anything.</summary>
    public string? Ratio { get; private init; }
}
