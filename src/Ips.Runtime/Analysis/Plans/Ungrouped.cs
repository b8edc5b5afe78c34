using Ips.Runtime.Effects;
using Ips.Runtime.Histories;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>The answer that a question with <c>by=</c> would have without it.</summary>
internal static class Ungrouped
{
    /// <summary>Null for a kind of estimate that is built for its groups, or that has no answer on all rows.</summary>
    public static ResultPart? Of(ResultPart part, Compute compute)
    {
        ResultPart Again(ResultPart one) =>
            new(
                one.Model,
                new Inquiry(one.Question with { By = null }, one.Request with { Groups = null }),
                new Repeater(),
                compute
            );

        try
        {
            return part.Request is not (EffectRequest or RegressionRequest or SustainedRequest) ? null
                : part.Copies.Count > 0 ? new ResultPart(part.Model, [.. part.Copies.Select(Again)])
                : Again(part);
        }
        catch (IpsException)
        {
            return null;
        }
    }
}
