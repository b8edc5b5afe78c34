using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Warnings;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>Turns what an effect or regress statement names into numbers on one model's rows.</summary>
internal sealed class EstimateInputs
{
    private const int MostGroups = 100;

    private readonly Statement statement;
    private readonly Workspace workspace;

    /// <summary>The rows whose outcome is present, and a scope of those alone.</summary>
    private readonly int[] present;
    private readonly Scope presentScope;

    /// <summary>What the outcome's and the event's numbers stand for, once they have been read.</summary>
    private string? outcomeCodes,
        eventMeaning;

    public EstimateInputs(Statement statement, ModelPlan model, Scope scope, Workspace workspace)
    {
        (this.statement, Model, Scope, this.workspace) = (statement, model, scope, workspace);
        var missing = new MissingRows(statement.Outcomes(), scope);
        if (Options["observed"] is null)
        {
            Refuse(
                missing,
                "The outcome",
                model,
                statement.Outcomes()[0],
                " To weight for the missing outcomes instead, add observed= with terms that predict them."
            );
        }

        present = missing.Complete;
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

    private OptionSet Options => statement.Options;

    /// <summary>The columns that a dot leaves out, where the treatment may be a term.</summary>
    public IEnumerable<string> ReservedButTreatment =>
        Model.Frame.Reserved.Except(Model.Spec.Left.Names().Select(name => name.Text));

    /// <summary>The groups of a <c>by=</c>, each of which has rows in every arm. An estimate says which rows count for it.</summary>
    public static Groups? GroupsOf(Expression? by, ModelPlan model, Scope scope, Func<int, bool>? counts = null)
    {
        if (by is null)
        {
            return null;
        }

        Refuse(new MissingRows(Categories.Parts(by, "by"), scope), "The group", model, by);
        var groups = Categories.Of(by, "by", scope);
        if (groups.Labels.Count > MostGroups)
        {
            throw Evaluator.Mistake(
                $"by={by} has {Wording.Count(groups.Labels.Count)} different values, and the limit is {MostGroups} groups. "
                    + "Make a few groups of it, with cut or a condition.",
                by
            );
        }

        foreach (Arms arms in new[] { model.Frame.Treatment, model.Frame.Instrument }.OfType<Arms>())
        {
            bool[,] seen = new bool[groups.Labels.Count, arms.Count];
            foreach (int row in Vectors.Where(arms.OfRow.Length, counts ?? (_ => true)))
            {
                seen[groups.OfRow[row], arms.OfRow[row]] = true;
            }

            foreach ((int group, string label) in groups.Labels.Index())
            {
                if (Enumerable.Range(0, arms.Count).FirstOrDefault(arm => !seen[group, arm], -1) is >= 0 and int empty)
                {
                    throw new IpsException(
                        $"The group {Wording.Quote(label)} of {by} has an empty arm: no row there to compare has {arms.Name} = "
                            + $"{arms.Values[empty]}. Merge that group with another, or leave it out with keep before the model.",
                        by.Location
                    );
                }
            }
        }

        if (counts is not null)
        {
            RequireTwoUnits(groups, by, model, counts);
        }

        return new Groups(groups.OfRow, groups.Labels);
    }

    /// <summary>One row, or one cluster, has no spread to estimate an error from.</summary>
    private static void RequireTwoUnits(Categories groups, Expression by, ModelPlan model, Func<int, bool> counts)
    {
        (Arms arms, int[]? clusters) = (model.Frame.Treatment, model.Sample.Sampling.ClusterOfRow);
        var firstUnit = new int?[groups.Labels.Count, arms.Count];
        bool[,] hasSecond = new bool[groups.Labels.Count, arms.Count];
        foreach (int row in Vectors.Where(arms.OfRow.Length, counts))
        {
            (int group, int arm, int unit) = (groups.OfRow[row], arms.OfRow[row], clusters?[row] ?? row);
            hasSecond[group, arm] |= (firstUnit[group, arm] ??= unit) != unit;
        }

        foreach ((int group, string label) in groups.Labels.Index())
        {
            if (Enumerable.Range(0, arms.Count).FirstOrDefault(arm => !hasSecond[group, arm], -1) is >= 0 and int lone)
            {
                throw new IpsException(
                    $"The group {Wording.Quote(label)} of {by} has only one {(clusters is null ? "row" : "cluster")} with "
                        + $"{arms.Name} = {arms.Values[lone]}, which gives no standard error. Merge that group with another.",
                    by.Location
                );
            }
        }
    }

    /// <summary>With 0 where it is missing. <paramref name="needs"/> ends the error for a value that is not allowed.</summary>
    public double[] Outcome(Func<double, bool>? isAllowed = null, string needs = "")
    {
        Expression outcome = statement.Outcomes()[0];
        Covariate.RequireFinite(presentScope.Rows(outcome), outcome.ToString(), outcome, presentScope);
        (double[] values, outcomeCodes) = OutcomeLabels.Read(outcome, presentScope);
        if (Array.Exists(values, value => Math.Abs(value) >= 1e100))
        {
            throw new IpsException(
                $"{outcome} has values beyond 1e100, too large to compute with. Rescale it, or read a code for missing with missing=.",
                outcome.Location
            );
        }

        if (isAllowed is not null && Array.FindIndex(values, value => !isAllowed(value)) is >= 0 and int row)
        {
            throw Evaluator.Mistake(
                $"{outcome} is {Wording.Number(values[row], 6)} in row {Wording.Count(presentScope.Table!.RowNumber(row))}, and {needs}",
                outcome
            );
        }

        MissingCodes.Warn([outcome], presentScope);
        return OnAllRows(values);
    }

    public double[] Outcome(Family family) =>
        Outcome(
            value => value >= family.Range.Least && value <= family.Range.Most,
            $"family={family.Name} needs outcomes {family.Needs}. Recode the outcome, or use family=gaussian."
        );

    public double[] Times(double[] at) =>
        TiedTimes.Merge(
            [Outcome(time => time >= 0, "a time cannot be negative. Correct those rows, or leave them out with keep.")],
            at
        )[0];

    public double[] Events()
    {
        (double[] events, eventMeaning) = Arms.Events(statement.Outcomes()[1], presentScope);
        return OnAllRows(events);
    }

    /// <summary>The groups of an estimate's <c>by=</c>.</summary>
    public Groups? Groups(RowFilter filter)
    {
        Expression? by = Options["by"];
        bool IsInGroups(string column) => by!.Names().Any(name => name.Text == column);
        if (by is not null && Array.Find(statement.Outcomes(), one => one.IsMadeOf(IsInGroups, Scope)) is { } outcome)
        {
            throw Evaluator.Mistake(
                $"by={by} uses the outcome {outcome}. The treatment then changes who is in a group, and a comparison "
                    + "within it is no effect. Group by something that was fixed before treatment, or use qte for effects across the outcome's range.",
                by
            );
        }

        return GroupsOf(by, Model, Scope, filter.IsPresent);
    }

    /// <summary>
    /// What every kind of estimate asks: for whom, under which weights, and with what errors. Read the outcome first.
    /// </summary>
    public (Question Question, RowFilter Filter) Common(Expression outcome, Population population, int defaultDraws = 0)
    {
        double trim = Scope.Number(Options, "trim", trim => trim is >= 0 and < 0.5, "from 0 to below 0.5") ?? 0;
        double? cap = Scope.Number(
            Options,
            "cap",
            cap => cap is >= 0.5 and < 1,
            "a quantile from 0.5 to below 1, such as 0.99"
        );
        if (!Model.HasScore)
        {
            Options.Refuse(
                "trim",
                $"leaves out rows by their scores, and model {Model.Name} has method={Model.Spec.Method.Word()}, with none. Use cap=, or keep before the model."
            );
        }

        if (Model.Spec.HasInstrument)
        {
            Options.Refuse(
                "cap",
                $"cannot go with the instrument of model {Model.Name}, whose complier weights have both signs. Remove it."
            );
        }

        Uncertainty uncertainty = Options.Uncertainty(Scope, workspace, defaultDraws);
        var question = new Question(outcome, population, uncertainty)
        {
            Event = eventMeaning,
            OutcomeCodes = outcomeCodes,
            Trim = trim,
            Cap = cap,
            By = Options["by"],
            IsSeeded = uncertainty.Draws > 0 || uncertainty.IsUniform,
        };
        if (statement.TermsOf("observed", Scope, ReservedButTreatment) is not { } plan)
        {
            return (question, new RowFilter(trim) { Cap = cap });
        }

        (Regressors terms, TermsInUse used) = Regressors(plan, "observed=", Options["observed"]!, Scope);
        int[] isPresent = new int[Model.Sample.Count];
        Array.ForEach(present, row => isPresent[row] = 1);
        bool isIdle = present.Length == isPresent.Length;
        if (isIdle)
        {
            string censoring = eventMeaning is null ? "" : " It is no weight for censoring.";
            Scope.Warn(
                "nothing-missing",
                $"observed= weights for missing outcomes, and model {Model.Name} has none, so it changes nothing.{censoring} "
                    + "Remove it or, if the rows that lack the outcome were left out before the model, keep them."
            );
        }

        return (
            question with
            {
                Observed = isIdle ? null : used,
            },
            new RowFilter(trim, new Observation(terms.Design, terms.Names, isPresent)) { Cap = cap }
        );
    }

    /// <summary>The columns of some terms, without the aliased ones.</summary>
    public (Regressors Numbers, TermsInUse Terms) Regressors(
        DesignPlan plan,
        string where,
        Expression terms,
        Scope scope
    )
    {
        if (statement.Outcomes()[0].IsMadeOf(column => plan.Uses(column) is not null, scope))
        {
            throw Evaluator.Mistake(
                $"The outcome {statement.Outcomes()[0]} cannot also be in {where}. Remove it from the terms.",
                terms
            );
        }

        Refuse(new MissingRows(plan.Sources, scope), $"A term of {where}", Model, terms);
        DesignMatrix design = plan.Build(scope);
        MissingCodes.Warn(
            plan.Sources.Where(source => !source.Names().All(name => Model.Frame.Uses(name.Text))),
            scope
        );
        int[] kept = Basis.Of(design.Values, Model.Sample.Mass, workspace.Compute).Kept;
        if (ModelWarnings.Dropped(design.Names, kept, where) is { } message)
        {
            scope.Warn("aliased", message);
        }

        DesignColumn[] columns = Array.ConvertAll(kept, j => design.Columns[j]);
        return (
            new Regressors(design.Values.TakeColumns(kept), [.. columns.Select(column => column.Name)]),
            new TermsInUse(terms, columns)
        );
    }

    /// <summary>The values of <c>truth=</c>, one for each estimate. <paramref name="order"/> says how they are listed.</summary>
    public double[]? Truth(int count, string order) =>
        Scope.Numbers(Options, "truth") switch
        {
            [double one] => Vectors.Filled(count, one),
            { } many when many.Length != count => throw Evaluator.Mistake(
                $"truth= has {many.Length} values, and there {(count == 1 ? "is" : "are")} {Wording.Count(count, "estimate")}. "
                    + $"Give one value, or one for each, {order}.",
                Options["truth"]!
            ),
            var given => given,
        };

    private static void Refuse(
        MissingRows missing,
        string what,
        ModelPlan model,
        Expression place,
        string otherFix = ""
    )
    {
        if (missing.Count > 0)
        {
            throw new IpsException(
                $"{what} is missing in {Wording.Count(missing.Count)} of the {Wording.Count(model.Sample.Count)} rows of model "
                    + $"{model.Name}: {missing.ByColumn}. Weights hold only for the rows that they were fitted to, so put "
                    + $"keep !missing({missing.FirstCause}) before the model.{otherFix}",
                place.Location
            );
        }
    }

    private double[] OnAllRows(double[] values)
    {
        if (values.Length == Model.Sample.Count)
        {
            return values;
        }

        double[] all = new double[Model.Sample.Count];
        for (int i = 0; i < present.Length; i++)
        {
            all[present[i]] = values[i];
        }

        return all;
    }
}
