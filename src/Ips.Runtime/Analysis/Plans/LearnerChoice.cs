using Ips.Lang.Specs;
using Ips.Runtime.Effects.Learners;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What <c>learner=</c> names.</summary>
internal static class LearnerChoice
{
    private const string Linear = "linear",
        Trees = "trees";

    public static IReadOnlyList<string> BuiltIn { get; } = [Linear, Trees];

    public static bool IsCrossFitted(OptionSet options) => options.Word("learner") is not (null or Linear);

    /// <summary>Null for the linear model, which is not cross-fitted.</summary>
    public static ICrossFitter? Of(OptionSet options, IReadOnlyDictionary<string, ILearner> ofHost)
    {
        string name = options.Word("learner", [.. BuiltIn, .. ofHost.Keys.Order(StringComparer.Ordinal)]) ?? Linear;
        return name switch
        {
            Linear => null,
            Trees => LoadTrees(options),
            _ => new HostLearner(name, ofHost[name]),
        };
    }

    private static ICrossFitter LoadTrees(OptionSet options) =>
        TreesPackage.Load()
        ?? throw Evaluator.Mistake(
            "learner=trees needs the package Ips.Trees, which this program lacks. Add it with: "
                + "dotnet add package Ips.Trees",
            options["learner"]!
        );
}
