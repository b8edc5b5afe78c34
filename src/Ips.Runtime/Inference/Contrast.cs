using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Inference;

/// <summary>How an arm is set against the control: a difference on some scale, where all inference is made.</summary>
/// <param name="Name">As <c>contrast=</c> writes it.</param>
/// <param name="Title">As a table writes it.</param>
/// <param name="ToScale">Takes an arm's value to that scale.</param>
internal sealed record Contrast(string Name, string Title, Func<Estimate, Estimate> ToScale)
{
    public static Contrast Difference { get; } = new("difference", "difference", value => value);

    public static Contrast Ratio { get; } = new("ratio", "ratio", value => value.Log()) { IsRatio = true };

    public static Contrast OddsRatio { get; } =
        new("odds_ratio", "odds ratio", value => value.LogOdds()) { IsRatio = true, NeedsShares = true };

    public static IReadOnlyList<Contrast> All { get; } = [Difference, Ratio, OddsRatio];

    /// <summary>Whether the scale is a logarithm, so that what is reported is e to the difference.</summary>
    public bool IsRatio { get; private init; }

    public bool NeedsShares { get; private init; }

    public double FromScale(double difference) => IsRatio ? Math.Exp(difference) : difference;

    /// <summary>Refuses a value that has no place on the scale. <paramref name="whose"/> says where it arose.</summary>
    public void Require(double value, Func<string> whose)
    {
        // A share that is 0 or 1 in exact arithmetic may miss it by rounding.
        bool isShare = value is > 1e-13 and < 1 - 1e-13;
        if (NeedsShares ? !isShare : IsRatio && !(value > 0))
        {
            string needs = NeedsShares ? "strictly between 0 and 1" : "that are positive";
            throw new IpsException(
                $"The {Title} needs values {needs}, and {whose()} has {Wording.Number(Math.Round(value, 12), 4)}. "
                    + "Use contrast=difference."
            );
        }
    }
}
