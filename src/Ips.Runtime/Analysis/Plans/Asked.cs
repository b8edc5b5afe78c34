using Ips.Lang.Syntax;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What one model was asked. Answers that differ only in <c>by=</c> have the same.</summary>
/// <param name="Text">The statement, without its name, its models and its groups.</param>
/// <param name="Model">The model's name.</param>
/// <param name="Data">A hash of the outcomes, since a column can be replaced between statements.</param>
internal sealed record Asked(string Text, string Model, int Data)
{
    public static Asked Of(Result result, ResultPart part)
    {
        Statement statement = result is Effect effect ? effect.Statement : ((Regression)result).Statement;
        IEnumerable<string> options = statement
            .Options.All.Where(option => option.Name.Text is not ("by" or "truth"))
            .Select(option => $"{option.Name}={option.Value}")
            .Order(StringComparer.Ordinal);
        return new Asked(
            $"{statement.Subject} {part.Question.Outcome} ~ {statement.Terms} | {string.Join(',', options)}",
            part.Model.Name,
            part.Request.Outcome.Concat(part.Request.FollowUp?.Event ?? []).Aggregate(0, HashCode.Combine)
        );
    }
}
