using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Design;

/// <summary>The parts of an effect or regress statement that are evaluated on a model's rows.</summary>
internal static class EstimateSyntax
{
    /// <summary>As they are written: the outcome, a time and its event, or an entry, a time and its event.</summary>
    public static Expression[] Arguments(this Statement statement) =>
        statement.Terms is null || statement.Subject is Call { Function: "Surv" }
            ? [.. ((Call)statement.Subject!).Arguments]
            : [statement.Subject!];

    public static Expression? Entry(this Statement statement) =>
        statement.Arguments() is [var entry, _, _] ? entry : null;

    /// <summary><c>competing=false</c> says that nothing competes.</summary>
    public static Expression? Competing(this Statement statement) =>
        statement.Options["competing"] is Literal { Value: false } ? null : statement.Options["competing"];

    /// <summary>What the treatment may change: the outcome, or a time, its event and any competing one.</summary>
    public static Expression[] Outcomes(this Statement statement) =>
        [
            .. statement
                .Arguments()
                .Skip(statement.Entry() is null ? 0 : 1)
                .Append(statement.Competing())
                .OfType<Expression>(),
        ];

    /// <summary>The outcomes and any entry. A row that lacks one has no outcome.</summary>
    public static Expression[] Observed(this Statement statement) =>
        [.. statement.Outcomes().Append(statement.Entry()).OfType<Expression>()];

    /// <summary>
    /// The terms of an option, with an intercept. A dot leaves out the outcome and the <paramref name="reserved"/>
    /// columns.
    /// </summary>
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
        statement.Observed().SelectMany(outcome => outcome.Names()).Select(name => name.Text);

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
            .. statement.Options["observed"] is null ? statement.Observed() : [],
            .. statement.TermsOf("observed", scope, reserved)?.Sources ?? [],
            .. statement.TermsOf("adjust", scope, reserved)?.Sources ?? [],
            .. statement.Options["by"] is { } groups ? Categories.Parts(groups, "by") : [],
        ];
}
