using Ips.Lang.Syntax;

namespace Ips.Runtime.Expressions;

/// <summary>The functions that make several columns of one, and so stand only as a whole variable of a formula.</summary>
internal static class Bases
{
    public static IReadOnlyDictionary<string, Signature> Signatures { get; } =
        new Dictionary<string, Signature>
        {
            ["poly"] = new("poly(x, degree)", 2, 2, "degree"),
            ["ns"] = new("ns(x, df) or ns(x, knots = [1, 2])", 1, 2, "df", "knots", "Boundary.knots"),
            ["bs"] = new("bs(x, df) or bs(x, knots = [1, 2])", 1, 2, "df", "knots", "degree", "Boundary.knots"),
        };

    /// <summary>The arguments of a variable that is a basis, and otherwise null.</summary>
    public static Arguments? Find(Expression variable, Scope scope) =>
        variable is Call call && scope.IsBuiltIn(call)
            ? Signatures.GetValueOrDefault(call.Function)?.Match(call)
            : null;
}
