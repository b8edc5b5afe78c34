using Ips.Lang.Syntax;

namespace Ips.Runtime.Design;

/// <summary>One of the variables whose product is a column of a design.</summary>
/// <param name="Variable">The column or transform, as the formula has it.</param>
/// <param name="Suffix">
/// What follows the variable in the column's name: a factor's level, the number of a polynomial's or spline's column,
/// or nothing.
/// </param>
/// <param name="IsLevel">Whether the variable is a factor, so that the suffix is a level.</param>
internal sealed record ColumnPart(Expression Variable, string Suffix, bool IsLevel)
{
    public string Name => Variable + Suffix;
}
