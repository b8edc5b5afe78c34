using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>A statement that prints or writes, and computes nothing new.</summary>
internal abstract class OutputStep : Step
{
    public override bool Repeats => false;

    public static void RequireDistinct(IEnumerable<Name> results)
    {
        if (results.GroupBy(name => name.Text).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw Evaluator.Mistake($"{Wording.Quote(twice.Key)} is listed twice. List it once.", twice.Last());
        }
    }

    protected static Name Subject(Bound bound) => TableRequest.Names(bound.Statement)[0];

    protected static Expression Target(Bound bound, string example) =>
        bound.Statement.Options["to"]
        ?? throw new IpsException(
            $"{bound.Statement.Keyword} needs a file, as in {bound.Statement.Keyword} {Subject(bound)} | "
                + $"to=\"{example}\"."
        );
}
