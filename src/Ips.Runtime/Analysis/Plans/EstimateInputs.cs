using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Events;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>
/// Turns what an effect or regress statement names into numbers on one model's rows, with 0 on those that it does
/// not use.
/// </summary>
internal sealed class EstimateInputs
{
    private readonly Statement statement;
    private readonly Workspace workspace;

    /// <summary>The rows of <c>subset=</c>, and the rows whose outcome is read.</summary>
    private readonly int[] chosen,
        present;
    private readonly Scope presentScope;

    /// <summary>What the outcome's numbers stand for, once they have been read.</summary>
    private string? outcomeCodes;
    private FollowUpInputs? timed;

    /// <summary><paramref name="needed"/> leaves out more rows, whose outcome no estimate asks for.</summary>
    public EstimateInputs(
        Statement statement,
        ModelPlan model,
        Scope scope,
        Workspace workspace,
        Func<int, bool>? needed = null
    )
    {
        (this.statement, Model, Scope, this.workspace) = (statement, model, scope, workspace);
        chosen = Options["subset"] is { } subset
            ? ModelPlan.PositionsIn(scope.Table!, scope.Filter(subset))
            : Vectors.Indices(RowCount);
        chosen = needed is null ? chosen : [.. chosen.Where(needed)];

        // The logit of being present is fitted on all the rows.
        bool isObserved = Options["observed"] is not null;
        var missing = new MissingRows(statement.Observed(), isObserved ? scope : Chosen(scope));
        if (!isObserved)
        {
            model.RequireComplete(
                missing,
                "The outcome",
                statement.Outcomes()[0],
                " To weight for the missing outcomes instead, add observed= with terms that predict them."
            );
        }

        present = isObserved ? missing.Complete : chosen;
        if (present.Length == 0)
        {
            throw new IpsException(
                $"The outcome is missing in every row of model {model.Name}.",
                statement.Outcomes()[0].Location
            );
        }

        presentScope = scope with { Table = scope.Table!.Take(present) };
    }

    public ModelPlan Model { get; }

    public Scope Scope { get; }

    /// <summary>The columns that a dot leaves out, where the treatment may be a term.</summary>
    public IEnumerable<string> ReservedButTreatment =>
        Model.Frame.Reserved.Except(Model.Spec.Left.Names().Select(name => name.Text));

    private OptionSet Options => statement.Options;

    private int RowCount => Scope.Table!.RowCount;

    /// <summary><paramref name="needs"/> ends the error for a value that is not allowed.</summary>
    public double[] Outcome(Func<double, bool>? isAllowed = null, string needs = "") =>
        OnAllRows(Numbers(statement.Outcomes()[0], isAllowed, needs));

    public double[] Outcome(Family family) =>
        Outcome(
            value => value >= family.Range.Least && value <= family.Range.Most,
            $"family={family.Name} needs outcomes {family.Needs}. Recode the outcome, or use family=gaussian."
        );

    /// <summary>For an event that ends a unit's rows.</summary>
    public (double[] Values, string Meaning) Event() =>
        Arms.Events(statement.Outcomes()[0], presentScope) is var (values, meaning)
            ? (OnAllRows(values), meaning)
            : default;

    /// <summary><paramref name="at"/> are the times of a curve. Cox's model has none.</summary>
    public FollowUp FollowUp(double[] at)
    {
        timed = new FollowUpInputs(statement, presentScope);
        FollowUp own = timed.Read(
            time =>
                Numbers(
                    time,
                    value => value >= 0,
                    "a time cannot be negative. Correct those rows, or leave them out with keep."
                ),
            at
        );
        if (at.Length > 0)
        {
            timed.WarnOfOtherEndings(workspace.History.Lineage);
        }

        if (own.Entry is not null && Model.Frame is { Clusters: null, Scope.Panel: null })
        {
            RepeatedRows.OfStartStop(presentScope.Table!, own.Entry, own.Time, Model.Name, Scope.Warn);
        }

        return new FollowUp(
            own.Entry is null ? null : OnAllRows(own.Entry),
            OnAllRows(own.Time),
            OnAllRows(own.Event),
            own.Competing is null ? null : OnAllRows(own.Competing)
        );
    }

    /// <summary>The groups of an estimate's <c>by=</c>.</summary>
    public Groups? Groups(RowFilter filter)
    {
        Expression? by = By();

        // A row whose outcome is missing still belongs to its group's population.
        Groups? counted = GroupInputs.Of(by, Model, Scope, row => filter.IsChosen(row) && filter.IsPresent(row));
        return counted is null || filter.Observed is null ? counted : GroupInputs.Of(by, Model, Scope, filter.IsChosen);
    }

    /// <summary>The same where a group is one of whole units: for each unit, or else for each row.</summary>
    public Groups? UnitGroups(PanelRows units, PanelLayout panel, bool ofUnits)
    {
        if (By() is not { } by)
        {
            return null;
        }

        Categories groups = GroupInputs.Read(by, Model, Scope);
        int[] ofUnit = UnitValues.Of(
            groups.OfRow,
            units,
            panel,
            "The group",
            by,
            "Group by something that was fixed at the start."
        );
        return new Groups(ofUnits ? ofUnit : groups.OfRow, groups.Labels);
    }

    /// <summary>
    /// What every kind of estimate asks: for whom, under which weights, and with what errors. Read the outcome first.
    /// </summary>
    public (Question Question, RowFilter Filter) Common(Expression outcome, Population population, int defaultDraws = 0)
    {
        var filter = new RowFilter(
            Scope.Number(Options, "trim", trim => trim is >= 0 and < 0.5, "from 0 to below 0.5") ?? 0
        )
        {
            Cap = Scope.Number(
                Options,
                "cap",
                cap => cap is >= 0.5 and < 1,
                "a quantile from 0.5 to below 1, such as 0.99"
            ),
            Chosen =
                chosen.Length == RowCount
                    ? null
                    : Vectors.Spread(Array.ConvertAll(chosen, _ => true), chosen, RowCount),
        };
        RefuseIdleFilters();
        Uncertainty uncertainty = Options.Uncertainty(Scope, workspace, defaultDraws);
        var question = new Question(outcome, population, uncertainty)
        {
            Event = timed?.Meaning.Event,
            EventColumn = timed is null ? null : statement.Outcomes()[1],
            Competing = timed?.Meaning.Competing,
            CompetingColumn = statement.Competing(),
            Entry = statement.Entry(),
            OutcomeCodes = outcomeCodes,
            Trim = filter.Trim,
            Cap = filter.Cap,
            By = Options["by"],
            Subset = Options["subset"],
            IsSeeded = uncertainty.Draws > 0 || uncertainty.IsUniform,
        };
        if (statement.TermsOf("observed", Scope, ReservedButTreatment) is not { } plan)
        {
            return (question, filter);
        }

        (Regressors terms, TermsInUse used) = Regressors(
            plan,
            "observed=",
            Options["observed"]!,
            Scope,
            Vectors.Indices(RowCount)
        );
        if (present.Length == RowCount)
        {
            Scope.Warn(
                "nothing-missing",
                $"observed= weights for missing outcomes, and model {Model.Name} has none, so it changes nothing."
                    + (timed is null ? " " : " It is no weight for censoring. ")
                    + "Remove it or, if the rows that lack the outcome were left out before the model, keep them."
            );
        }

        var observed = new Observation(
            terms.Design,
            terms.Names,
            Vectors.Spread(Array.ConvertAll(present, _ => 1), present, RowCount)
        );
        return (
            question with
            {
                Observed = present.Length == RowCount ? null : used,
            },
            filter with
            {
                Observed = observed,
            }
        );
    }

    /// <summary>
    /// The columns of some terms, without the aliased ones. By default they are made on the rows of <c>subset=</c>.
    /// </summary>
    public (Regressors Numbers, TermsInUse Terms) Regressors(
        DesignPlan plan,
        string where,
        Expression terms,
        Scope scope,
        int[]? rows = null
    )
    {
        // A start-stop row's times are made of the panel's, which a model of the hazard may well hold.
        // So may an outcome model of a change hold the outcome of its base period.
        if (
            Model.Spec.Design != ModelDesign.Did
            && statement.Entry() is null
            && statement.Outcomes()[0].IsMadeOf(column => plan.Uses(column) is not null, scope)
        )
        {
            throw Evaluator.Mistake(
                $"The outcome {statement.Outcomes()[0]} cannot also be in {where}. Remove it from the terms.",
                terms
            );
        }

        rows ??= chosen;
        scope = scope with { Table = scope.Table!.Take(rows) };
        if (Model.Spec.MarksGaps && where is "adjust=" or "observed=")
        {
            (var filling, Table given) = (new GapFilling([plan], scope), scope.Table!);
            scope = scope with { Table = filling.Apply(given) };
            plan = plan.WithIndicators(filling, given, scope);
        }

        Model.RequireComplete(new MissingRows(plan.Sources, scope), $"A term of {where}", terms);
        DesignMatrix design = plan.Build(scope);
        MissingCodes.Warn(
            plan.Sources.Where(source => !source.Names().All(name => Model.Frame.Uses(name.Text))),
            scope
        );
        int[] kept = Basis.Of(design.Values, Vectors.Take(Model.Study.RowMass, rows), workspace.Compute).Kept;
        if (ModelWarnings.Dropped(design.Names, kept, where) is { } message)
        {
            scope.Warn("aliased", message);
        }

        DesignColumn[] columns = Array.ConvertAll(kept, j => design.Columns[j]);
        ModelMatrix values = design.Values.TakeColumns(kept).SpreadRows(rows, RowCount);
        return (
            new Regressors(values, [.. columns.Select(column => column.Name)]),
            new TermsInUse(terms, columns, design.Schema)
        );
    }

    /// <summary>Reads some expressions on the rows of <c>subset=</c>, where none may be missing.</summary>
    public T[]? OnChosenRows<T>(Expression[] parts, string what, Func<Scope, T[]> read)
        where T : struct
    {
        if (parts.Length == 0)
        {
            return null;
        }

        Model.RequireComplete(new MissingRows(parts, Chosen(Scope)), what, parts[0]);
        return Vectors.Spread(read(Chosen(Scope)), chosen, RowCount);
    }

    /// <summary>
    /// The values of <c>truth=</c>, one for each estimate. <paramref name="order"/> says how they are listed.
    /// </summary>
    public double[]? Truth(int count, string order) =>
        Scope.Numbers(Options, "truth") switch
        {
            [double one] => Vectors.Filled(count, one),
            { } many when many.Length != count => throw Evaluator.Mistake(
                $"truth= has {many.Length} values, "
                    + $"and there {(count == 1 ? "is" : "are")} {Wording.Count(count, "estimate")}. "
                    + $"Give one value, or one for each, {order}.",
                Options["truth"]!
            ),
            var given => given,
        };

    private Expression? By()
    {
        Expression? by = Options["by"];
        if (
            by is not null
            && new OutcomeUses(statement, Model, Scope.Table!, workspace.History.Lineage).OutcomeIn(by) is { } outcome
        )
        {
            throw Evaluator.Mistake(
                $"by={by} uses the outcome {outcome}. The treatment then changes who is in a group, and a comparison "
                    + "within it is no effect. Group by something that was fixed before treatment, "
                    + "or use qte for effects across the outcome's range.",
                by
            );
        }

        return by;
    }

    private Scope Chosen(Scope scope) => scope with { Table = scope.Table!.Take(chosen) };

    private double[] OnAllRows(double[] values) => Vectors.Spread(values, present, RowCount);

    private double[] Numbers(Expression outcome, Func<double, bool>? isAllowed, string needs)
    {
        Covariate.RequireFinite(presentScope.Rows(outcome), outcome.ToString(), outcome, presentScope);
        (double[] values, outcomeCodes) = OutcomeLabels.Read(outcome, presentScope);
        if (Vectors.Largest(values) >= 1e100)
        {
            throw new IpsException(
                $"{outcome} has values beyond 1e100, too large to compute with. Rescale it, "
                    + "or read a code for missing with missing=.",
                outcome.Location
            );
        }

        if (isAllowed is not null && Array.FindIndex(values, value => !isAllowed(value)) is >= 0 and int row)
        {
            throw Evaluator.Mistake(
                $"{outcome} is {Wording.Number(values[row], 6)} in row "
                    + $"{Wording.Count(presentScope.Table!.RowNumber(row))}, and {needs}",
                outcome
            );
        }

        MissingCodes.Warn([outcome], presentScope);
        return values;
    }

    private void RefuseIdleFilters()
    {
        if (!Model.Spec.Shape.HasScore)
        {
            Options.Refuse(
                "trim",
                $"leaves out rows by their scores, and model {Model.Name} has method={Model.Spec.Method.Word()}, "
                    + "with none. Use cap=, or keep before the model."
            );
        }

        if (Model.Spec.HasInstrument)
        {
            Options.Refuse(
                "cap",
                $"cannot go with the instrument of model {Model.Name}, whose complier weights have both signs. "
                    + "Remove it."
            );
        }
    }
}
