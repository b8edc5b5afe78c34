using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What is known of how a table's copies were imputed.</summary>
/// <param name="Copies">How many there are.</param>
/// <param name="Filled">The columns that differ between them.</param>
/// <param name="Columns">Those that the imputation used. Null if it was done elsewhere.</param>
internal sealed record ImputedData(int Copies, IReadOnlyList<string> Filled, IReadOnlyList<string>? Columns)
{
    public const int DefaultCopies = 20,
        MostCopies = 1000;

    /// <summary>For rows that were imputed here, and that belong to the units of a panel.</summary>
    public void WarnOfPanel(string unit, Warn warn)
    {
        if (Columns is not null && Filled.Count > 0)
        {
            warn(
                "imputed-by-row",
                $"impute treats the rows as independent, so it ignores each {unit}'s other rows, and may give a fixed "
                    + "trait several values. Impute such traits before split, and give others their lag() as a term."
            );
        }
    }
}
