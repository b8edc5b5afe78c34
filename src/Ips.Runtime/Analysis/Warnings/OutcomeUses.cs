using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>
/// An outcome that also serves, under any name, as something that must be fixed before treatment: a covariate, a group
/// or a choice of rows.
/// </summary>
internal sealed class OutcomeUses(Statement statement, ModelPlan model, Table rows, Lineage lineage)
{
    /// <summary>A <c>keep</c> that removes a smaller share of the rows is taken for cleaning.</summary>
    private const double MostCleaned = 0.05;

    /// <summary>Start-stop rows may well be chosen by their times.</summary>
    private Expression[] Outcomes => [.. statement.Outcomes().Skip(statement.Entry() is null ? 0 : 1)];

    private Name[] Covariates { get; } =
    [.. model.Frame.Rows.ColumnNames.Where(model.Frame.Uses).Select(name => new Name(Nodes.Nowhere, name))];

    public void Raise(Warn warn)
    {
        // In a panel, an earlier value of the outcome, or the time itself, is a proper covariate.
        if (
            model.Spec.Design == ModelDesign.Single
            && Array.Find(statement.Outcomes(), one =>
                Within(one, Covariates, model.Frame.Rows).Length > 0 && Unexplained(one).Count == 0
            )
                is { } held
        )
        {
            Name covariate = Within(held, Covariates, model.Frame.Rows)[0];
            warn(
                "outcome-in-score",
                $"The outcome {held} is also among the model's covariates, which balances its effect away. "
                    + $"Remove it from the terms; after a dot, write - {covariate}."
            );
        }

        foreach ((string written, Expression choice, Table names) in Choices())
        {
            if (Array.Find(Outcomes, one => IsChosenBy(one, choice, names)) is { } outcome)
            {
                warn(
                    "chosen-by-outcome",
                    $"{written} chooses rows by the outcome {outcome}. The treatment then changes who is compared, so "
                        + "the result is not its effect. Choose by something that was fixed before treatment."
                );
            }
        }
    }

    /// <summary>Each as it was written, and the table in which its names had their meanings.</summary>
    private IEnumerable<(string Written, Expression Choice, Table Names)> Choices()
    {
        foreach (string option in (string[])["by", "subset"])
        {
            // A by= of the outcome's own column is an error, which needs no warning too.
            if (statement.Options[option] is { } given && (option != "by" || OutcomeIn(given) is null))
            {
                yield return ($"{option}={given}", given, rows);
            }
        }

        // A history's subset= chooses the rows that its score is fitted to, and leaves the others in the results.
        if (model.Spec.HasHistory)
        {
            yield break;
        }

        if (model.Spec.Subset is { } subset)
        {
            yield return ($"The subset={subset} of model {model.Name}", subset, model.Frame.Rows);
        }

        IReadOnlyList<RowStep> steps = model.Frame.GivenTrail.Steps;
        foreach ((RowStep before, RowStep after) in steps.Zip(steps.Skip(1)))
        {
            if (
                after.Condition is var (condition, names)
                && after.Rows < (1 - MostCleaned) * before.Rows
                && Array.Exists(Outcomes, one =>
                    RootsOf(one).IsSupersetOf(lineage.Roots(names.Table!, condition.Names()))
                )
            )
            {
                yield return ($"keep {condition}", condition, names.Table!);
            }
        }
    }

    /// <summary>The outcome whose own columns some groups are made from, if there is one.</summary>
    public Expression? OutcomeIn(Expression by)
    {
        bool IsInGroups(string column) => by.Names().Any(name => lineage.IsMadeFrom(rows, name.Text, column));
        return Array.Find(statement.Outcomes(), one => one.IsMadeOf(IsInGroups, model.Frame.Scope));
    }

    /// <summary>
    /// Whether it reads all of the outcome that is not a covariate, as the later value of a change is.
    /// </summary>
    private bool IsChosenBy(Expression outcome, Expression choice, Table names) =>
        (model.Spec.Design == ModelDesign.Single ? Unexplained(outcome) : RootsOf(outcome)) is { Count: > 0 } own
        && own.IsSubsetOf(lineage.Roots(names, Within(outcome, Lineage.ValuesIn(choice), names)));

    /// <summary>A panel's time is no outcome, though a row's follow-up is written with it.</summary>
    private HashSet<object> RootsOf(Expression outcome) =>
        lineage.Roots(rows, outcome.Names().Where(name => name.Text != model.Frame.Scope.Panel?.Time));

    /// <summary>An outcome's measurements that no covariate is made of.</summary>
    private HashSet<object> Unexplained(Expression outcome) =>
        [.. RootsOf(outcome).Except(lineage.Roots(model.Frame.Rows, Within(outcome, Covariates, model.Frame.Rows)))];

    /// <summary>Of some columns, those that are made of nothing but an outcome's measurements.</summary>
    private Name[] Within(Expression outcome, IEnumerable<Name> columns, Table names)
    {
        HashSet<object> roots = RootsOf(outcome);
        return [.. columns.Where(name => lineage.Roots(names, name) is { Count: > 0 } own && own.IsSubsetOf(roots))];
    }
}
