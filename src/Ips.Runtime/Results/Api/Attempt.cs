namespace Ips;

/// <summary>Which of a result's curves an estimate belongs to. A part that does not apply is null.</summary>
internal sealed record Cell(string? Group, string? Arm, string? Term)
{
    public static Cell None { get; } = new(null, null, null);

    public override string ToString() => string.Join(", ", new[] { Group, Arm, Term }.OfType<string>());
}

/// <summary>An estimate that has a <c>truth=</c>. <paramref name="Point"/> is its place in <c>at=</c>.</summary>
internal sealed record Attempt(
    string Model,
    Cell Cell,
    int Point,
    double At,
    double Estimate,
    double Lower,
    double Upper,
    double Truth,
    bool Converged
)
{
    public bool Covers => Lower <= Truth && Truth <= Upper;
}
