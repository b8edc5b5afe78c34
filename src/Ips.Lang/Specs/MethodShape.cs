using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;

namespace Ips.Lang.Specs;

/// <summary>
/// What a value of <c>method=</c> takes. A spec is checked with no runtime at hand, so this half of the table of
/// methods is here, and each method's fit and description are in the runtime's <c>WeightMethod</c>.
/// </summary>
/// <param name="Method">Which it is.</param>
/// <param name="Options">Of the options that only some methods take, its own.</param>
internal sealed record MethodShape(ScoreMethod Method, params string[] Options)
{
    public static IReadOnlyList<MethodShape> All { get; } =
    [
        new(ScoreMethod.Ips, "link", "weight", "balance", "standardize", "exact", "normalize", "se")
        {
            Errors = ["paper", "centered"],
        },
        new(ScoreMethod.Mle, "link"),
        new(ScoreMethod.Cbps, "link") { TakesSeveralArms = false },
        new(ScoreMethod.CbpsOver, "link") { TakesSeveralArms = false },
        new(ScoreMethod.Entropy, "se") { Errors = ["leverage", "centered"], HasOnePopulation = true },
        new(ScoreMethod.Kernel, "weight", "balance", "standardize", "exact", "penalty", "se")
        {
            Errors = ["leverage", "centered"],
            HasOnePopulation = true,
        },
        new(ScoreMethod.None),
    ];

    /// <summary>The choices of <c>se=</c>, the default first.</summary>
    public string[] Errors { get; private init; } = [];

    /// <summary>Whether its weights serve the model's target alone.</summary>
    public bool HasOnePopulation { get; private init; }

    public bool HasScore => Options.Contains("link");

    public bool TakesSeveralArms { get; private init; } = true;

    public bool HasKernel => Options.Contains("weight");

    public static MethodShape Of(ScoreMethod method) => All.First(shape => shape.Method == method);

    /// <summary>Such as "ips or mle".</summary>
    public static string Those(Func<MethodShape, bool> suits) =>
        Wording.List(All.Where(suits).Select(shape => shape.Method.Word()), "or");
}
