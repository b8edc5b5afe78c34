using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>The parts of an effect or regress statement that are evaluated on a model's rows.</summary>
internal static class EstimateSyntax
{
    /// <summary>The outcome, or a time and its event.</summary>
    public static Expression[] Outcomes(this Statement statement) =>
        statement.Terms is null || statement.Subject is Call { Function: "Surv" }
            ? [.. ((Call)statement.Subject!).Arguments]
            : [statement.Subject!];

    /// <summary>The terms of an option, with an intercept. A dot leaves out the outcome and the <paramref name="reserved"/> columns.</summary>
    public static DesignPlan? TermsOf(
        this Statement statement,
        string option,
        Scope scope,
        IEnumerable<string> reserved
    ) =>
        statement.Options[option] is { } terms
            ? new DesignPlan(terms, scope, [.. reserved, .. statement.OutcomeNames()], alwaysIntercept: true)
            : null;

    public static IEnumerable<string> OutcomeNames(this Statement statement) =>
        statement.Outcomes().SelectMany(outcome => outcome.Names()).Select(name => name.Text);

    /// <summary>
    /// Whether an outcome has columns, and all are of some kind. A change from a baseline that is a covariate has one
    /// that is not.
    /// </summary>
    public static bool IsMadeOf(this Expression outcome, Func<string, bool> kind, Scope scope)
    {
        string[] columns = [.. outcome.Names().Select(name => name.Text).Except(scope.Parameters.Keys)];
        return columns.Length > 0 && columns.All(kind);
    }

    /// <summary>The expressions that must be present on every row.</summary>
    public static IEnumerable<Expression> Needs(
        this Statement statement,
        Scope scope,
        IReadOnlyCollection<string> reserved
    ) =>
        [
            .. statement.Options["observed"] is null ? statement.Outcomes() : [],
            .. statement.TermsOf("observed", scope, reserved)?.Sources ?? [],
            .. statement.TermsOf("adjust", scope, reserved)?.Sources ?? [],
            .. statement.Options["by"] is { } groups ? Categories.Parts(groups, "by") : [],
        ];
}
