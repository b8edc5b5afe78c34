using Ips.Runtime.Analysis.Plans;

namespace Ips;

public sealed partial class Model
{
    /// <summary>The columns and labels of its script so far, with those that came after the fit.</summary>
    internal ColumnHistory History => workspace.History;

    /// <summary>Its rows, with the columns that were made after it.</summary>
    internal Table RowsNow() => Plan.RowsNow(workspace);
}
