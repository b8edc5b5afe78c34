namespace Ips.Tests.Staggered;

/// <summary>Counties 100 to 499 from 2001 to 2007, in cohorts of 2003, 2004 and 2007, with rows in no order.</summary>
internal static class Counties
{
    public const string Panel = "panel county | time=year\n";
    public const string Logit = "model m = first ~ x1 | design=did, method=mle";
    public const string Effect = "\neffect e = att(y) using m";

    public static Table Whole { get; } = Table.Read(Places.InRepository("tests/cases/data/adoption.csv"));

    /// <summary>The same with rows missing.</summary>
    public static Table Gappy { get; } = Table.Read(Places.InRepository("tests/cases/data/adoption-gaps.csv"));

    public static RunResult Run(string statements) => Runs.Ok(statements, Whole);

    /// <summary>Every estimate, and then every standard error.</summary>
    public static double[] Numbers(this RunResult result) =>
        [.. result.Estimates().Select(one => one.Estimate), .. result.Estimates().Select(one => one.StandardError)];

    /// <summary>What the first effect says of its cohorts, and of what it left out.</summary>
    public static string Question(this RunResult result) => (string)result.Json()["effects"]![0]!["question"]!;
}
