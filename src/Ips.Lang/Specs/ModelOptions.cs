using Ips.Lang.Choices;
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

    /// <summary>Whether the balanced columns are put on one scale.</summary>
    public bool? Standardize { get; init; }

    /// <summary>The exact kernel, or the one for large samples.</summary>
    public bool? Exact { get; init; }

    /// <summary>For the treated, the R package's form of IPS.</summary>
    public bool? Normalize { get; init; }

    /// <summary>True for <c>se=centered</c>, and false for <c>se=paper</c>.</summary>
    public bool? CenteredErrors { get; init; }

    /// <summary>Each option as a script writes it, with null for a value that is not set.</summary>
    internal (string Name, string? Value)[] AsText() =>
        [
            ("method", Method?.Word()),
            ("weight", Weight?.Word()),
            ("link", Link?.Word()),
            ("target", Target?.Word()),
            ("compliers", Compliers?.Word()),
            ("instrument", Column(Instrument)),
            ("sampling", Column(Sampling)),
            ("cluster", Column(Cluster)),
            ("arms", Arms?.ToString(System.Globalization.CultureInfo.InvariantCulture)),
            ("treated", Text(Treated)),
            ("control", Text(Control)),
            ("assigned", Text(Assigned)),
            ("balance", Balance),
            ("subset", Subset),
            ("standardize", Flag(Standardize, "true", "false")),
            ("exact", Flag(Exact, "true", "false")),
            ("normalize", Flag(Normalize, "true", "false")),
            ("se", Flag(CenteredErrors, "centered", "paper")),
        ];

    private static string? Column(string? name) => name is null ? null : Deparser.QuoteName(name);

    private static string? Text(string? text) => text is null ? null : Deparser.QuoteText(text);

    private static string? Flag(bool? flag, string yes, string no) =>
        flag is null ? null
        : flag.Value ? yes
        : no;
}
