namespace Ips.Runtime.Analysis.Plans;

/// <summary>What is known of how a table's copies were imputed.</summary>
/// <param name="Copies">How many there are.</param>
/// <param name="Filled">The columns that differ between them.</param>
/// <param name="Columns">Those that the imputation used. Null if it was done elsewhere.</param>
internal sealed record ImputedData(int Copies, IReadOnlyList<string> Filled, IReadOnlyList<string>? Columns);
