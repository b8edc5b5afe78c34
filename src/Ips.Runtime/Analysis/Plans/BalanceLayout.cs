using Ips.Lang.Syntax;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>What a balance statement says of its tables.</summary>
/// <param name="IsTableOne">Null leaves it to the format.</param>
/// <param name="By">What made the groups.</param>
/// <param name="Added">For each model, the variables of <c>terms=</c>.</param>
internal sealed record BalanceLayout(bool? IsTableOne, Expression? By, IReadOnlyList<Characteristic[]> Added);
