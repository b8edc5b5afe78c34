using Ips.Lang.Choices;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips;

/// <summary>
/// Options to set with <see cref="ModelSpec.With"/>. One that is null stays as it was. A column is given by its plain
/// name, which is never read as an expression. It is immutable.
/// </summary>
public sealed class ModelOptions
{
    /// <summary>How the score is fitted.</summary>
    public ScoreMethod? Method { get; init; }

    /// <summary>The kind of study.</summary>
    public ModelDesign? Design { get; init; }

    /// <summary>Whether the treatment is an amount.</summary>
    public bool? Dose { get; init; }

    /// <summary>For a dose: how many of its powers are balanced, 1 or 2.</summary>
    public int? Moments { get; init; }

    /// <summary>For difference in differences, true for <c>comparison=not_yet</c>.</summary>
    public bool? NotYetTreated { get; init; }

    /// <summary>For difference in differences, true for <c>base=varying</c>.</summary>
    public bool? VaryingBase { get; init; }

    /// <summary>For difference in differences: the periods before treatment that it may already affect.</summary>
    public int? Anticipation { get; init; }

    /// <summary>For a sequential or dropout model: the terms that stabilise the weights, as in a formula.</summary>
    public string? Numerator { get; init; }

    /// <summary>The weight function of IPS.</summary>
    public KernelWeight? Weight { get; init; }

    /// <summary>The link function.</summary>
    public ScoreLink? Link { get; init; }

    /// <summary>Whom the weights imitate.</summary>
    public ScoreTarget? Target { get; init; }

    /// <summary>The weights for the compliers of an instrument.</summary>
    public ComplierWeights? Compliers { get; init; }

    /// <summary>The instrument's column.</summary>
    public string? Instrument { get; init; }

    /// <summary>The column of sampling weights.</summary>
    public string? Sampling { get; init; }

    /// <summary>The column of cluster labels.</summary>
    public string? Cluster { get; init; }

    /// <summary>The column of a survey's strata.</summary>
    public string? Strata { get; init; }

    /// <summary>True for <c>missing=indicator</c>. By default, rows with a gap in a covariate are dropped.</summary>
    public bool? MissingIndicator { get; init; }

    /// <summary>The number of arms.</summary>
    public int? Arms { get; init; }

    /// <summary>The treatment's value or label that means treated.</summary>
    public string? Treated { get; init; }

    /// <summary>The treatment's value or label that the other arms are set against.</summary>
    public string? Control { get; init; }

    /// <summary>The instrument's value or label that means assigned.</summary>
    public string? Assigned { get; init; }

    /// <summary>The terms that IPS balances, as in a formula.</summary>
    public string? Balance { get; init; }

    /// <summary>A condition on the rows to use, such as <c>age &gt;= 25</c>.</summary>
    public string? Subset { get; init; }

    /// <summary>
    /// For <see cref="ScoreMethod.Kernel"/>: a larger penalty gives more even weights, and balances less.
    /// </summary>
    public double? Penalty { get; init; }

    /// <summary>Whether the balanced columns are put on one scale.</summary>
    public bool? Standardize { get; init; }

    /// <summary>The exact kernel, or the one for large samples.</summary>
    public bool? Exact { get; init; }

    /// <summary>For the treated, the R package's form of IPS.</summary>
    public bool? Normalize { get; init; }

    /// <summary>True for <c>se=centered</c>, and false for <c>se=paper</c>.</summary>
    public bool? CenteredErrors { get; init; }

    /// <summary>The options that are set.</summary>
    internal IEnumerable<Option> Given() =>
        Nodes.Options(
            ("method", Nodes.Name(Method?.Word())),
            ("weight", Nodes.Name(Weight?.Word())),
            ("design", Nodes.Name(Design?.Word())),
            ("dose", Nodes.Flag(Dose)),
            ("moments", Nodes.Number(Moments)),
            ("comparison", Either(NotYetTreated, "not_yet", "never")),
            ("base", Either(VaryingBase, "varying", "universal")),
            ("anticipation", Nodes.Number(Anticipation)),
            ("numerator", ScriptParser.ParseOption("numerator", Numerator)),
            ("link", Nodes.Name(Link?.Word())),
            ("target", Nodes.Name(Target?.Word())),
            ("compliers", Nodes.Name(Compliers?.Word())),
            ("instrument", Nodes.Name(Instrument)),
            ("sampling", Nodes.Name(Sampling)),
            ("cluster", Nodes.Name(Cluster)),
            ("strata", Nodes.Name(Strata)),
            ("missing", Either(MissingIndicator, "indicator", "drop")),
            ("arms", Nodes.Number(Arms)),
            ("treated", Nodes.Text(Treated)),
            ("control", Nodes.Text(Control)),
            ("assigned", Nodes.Text(Assigned)),
            ("balance", ScriptParser.ParseOption("balance", Balance)),
            ("subset", ScriptParser.ParseOption("subset", Subset)),
            ("penalty", Nodes.Number(Penalty)),
            ("standardize", Nodes.Flag(Standardize)),
            ("exact", Nodes.Flag(Exact)),
            ("normalize", Nodes.Flag(Normalize)),
            ("se", Either(CenteredErrors, "centered", "paper"))
        );

    private static Name? Either(bool? choice, string ifTrue, string ifFalse) =>
        choice is { } given ? Nodes.Name(given ? ifTrue : ifFalse) : null;
}
