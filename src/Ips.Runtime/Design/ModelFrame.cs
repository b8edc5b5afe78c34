using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>A model's formula and options evaluated on a table: the rows that it uses, and their numbers.</summary>
internal sealed class ModelFrame
{
    private readonly DesignPlan? balance,
        numerator;

    /// <summary>Rows that lack what one of the <paramref name="effects"/> needs are dropped too.</summary>
    public ModelFrame(ModelSpec spec, Scope scope, IEnumerable<Statement> effects, FrameRules rules)
    {
        OptionSet options = spec.Settings;
        scope = scope with { Random = null };
        Trail = GivenTrail = RowTrail.Of(scope);
        if (options["subset"] is { } subset)
        {
            scope = scope with { Table = scope.Filter(subset) };
            Trail = Trail.Then(RowChange.Condition, scope, subset);
        }

        scope = scope with { Table = rules.Narrow(scope.Table!) };
        Trail = Trail.Then(RowChange.Design, scope);
        SamplingWeights? sampling = options["sampling"] is { } weights ? new SamplingWeights(weights, scope) : null;
        scope = scope with { Table = sampling?.Rows ?? scope.Table };
        Trail = Trail.Then(RowChange.ZeroWeight, scope);

        Expression[] clusters = options["cluster"] is { } labels ? Categories.Parts(labels, "cluster") : [];
        Expression[] strata = spec.Strata is null ? [] : Categories.Parts(spec.Strata, "strata");
        Expression[] roles =
        [
            .. new[] { spec.Left, options["instrument"] }.OfType<Expression>(),
            .. clusters,
            .. strata,
        ];
        Reserved =
        [
            .. roles.Append(options["sampling"]).SelectMany(role => role?.Names() ?? []).Select(name => name.Text),
            .. rules.Reserved,
        ];
        Plan = new DesignPlan(spec.Right, scope, Reserved);
        balance = options["balance"] is { } terms
            ? new DesignPlan(terms, scope, Reserved, alwaysIntercept: true)
            : null;
        numerator = options["numerator"] is { } stabilisers
            ? new DesignPlan(stabilisers, scope, Reserved, alwaysIntercept: true)
            : null;
        RefuseAsCovariate(spec.Left, "treatment", spec.HasHistory);
        RefuseAsCovariate(options["instrument"], "instrument");

        Scope given = scope;
        if (spec.MarksGaps)
        {
            Table used = scope.Table!.Take(new MissingRows(roles.Skip(rules.LeftMayBeMissing ? 1 : 0), scope).Complete);
            GapFilling filling = Filling = new GapFilling(
                new[] { Plan, balance, numerator }.OfType<DesignPlan>(),
                scope with
                {
                    Table = used,
                }
            );
            scope = scope with { Table = filling.Apply(scope.Table) };
            DesignPlan? Marked(DesignPlan? plan) => plan?.WithIndicators(filling, used, scope);

            (Plan, balance, numerator) = (Marked(Plan)!, Marked(balance), Marked(numerator));
        }

        Expression[] covariates = [.. Plan.Sources, .. balance?.Sources ?? [], .. numerator?.Sources ?? []];
        var missing = new MissingRows(
            [
                .. roles.Skip(rules.LeftMayBeMissing ? 1 : 0),
                .. covariates,
                .. effects.SelectMany(EffectLists.Members).SelectMany(effect => effect.Needs(scope, Reserved)),
            ],
            scope
        );
        if (missing.Count > 0 && rules.RefuseGaps is { } refuse)
        {
            throw refuse(missing, scope.Table!);
        }

        (Incomplete, IncompleteByColumn, Weightless) = (missing.Count, missing.ByColumn, sampling?.Zeros ?? 0);

        // Only the designs see filled values. An outcome or a regression's term keeps its gaps.
        Scope filled = scope with { Table = missing.Drop(scope) };
        Scope = Filling is null ? filled : given with { Table = given.Table!.Take(missing.Complete) };
        (Trail, Gaps) = (Trail.Then(RowChange.Gaps, Scope), missing.Causes);

        Treatment = rules.Treatment?.Invoke(Scope) ?? Arms.OfTreatment(spec.Left, options, Scope);
        Instrument = options["instrument"] is { } instrument ? Arms.OfInstrument(instrument, options, Scope) : null;
        Mass = sampling?.Mass(missing.Complete) ?? Vectors.Filled(Rows.RowCount, 1.0 / Rows.RowCount);
        Clusters = options["cluster"] is { } cluster ? ClustersOf(cluster, [.. strata, .. clusters]) : null;
        Design = Plan.Build(filled);
        Balance = balance?.Build(filled);
        Numerator = numerator?.Build(filled);
        RequireEnoughRows(spec);
        CodedColumns = MissingCodes.Warn(covariates, filled);
    }

    /// <summary>The names in force at the fit. Its table holds the rows in use.</summary>
    public Scope Scope { get; }

    public Table Rows => Scope.Table!;

    /// <summary>From the data to the table that the model was given.</summary>
    public RowTrail GivenTrail { get; }

    /// <summary>The same, and on to the rows in use.</summary>
    public RowTrail Trail { get; }

    /// <summary>Each column or call whose gaps dropped rows, and how many.</summary>
    public IReadOnlyList<(Expression Cause, int Rows)> Gaps { get; }

    /// <summary>The columns that a dot leaves out.</summary>
    public IReadOnlyCollection<string> Reserved { get; }

    public DesignPlan Plan { get; }

    public DesignMatrix Design { get; }

    public DesignMatrix? Balance { get; }

    public DesignMatrix? Numerator { get; }

    /// <summary>With <c>missing=indicator</c>, what new rows need before the design's schema can read them.</summary>
    public GapFilling? Filling { get; }

    public Arms Treatment { get; }

    public Arms? Instrument { get; }

    /// <summary>The sampling weights over their sum.</summary>
    public double[] Mass { get; }

    public Categories? Clusters { get; }

    /// <summary>The rows that were dropped for missing values.</summary>
    public int Incomplete { get; }

    public string IncompleteByColumn { get; }

    /// <summary>The rows that were left out for a sampling weight of 0.</summary>
    public int Weightless { get; }

    /// <summary>The covariates that seem to hold a code for missing.</summary>
    public IReadOnlyList<string> CodedColumns { get; }

    /// <summary>Whether a column is among the score's or the balanced terms.</summary>
    public bool Uses(string column) => (Plan.Uses(column) ?? balance?.Uses(column)) is not null;

    private void RefuseAsCovariate(Expression? role, string kind, bool hasHistory = false)
    {
        if (
            role is Name name
            && (Plan.Uses(name.Text) ?? balance?.Uses(name.Text) ?? numerator?.Uses(name.Text)) is { } use
        )
        {
            throw Evaluator.Mistake(
                $"{name} is the {kind}, so it cannot also be a covariate: it would separate the arms. "
                    + (hasHistory ? "For its earlier value, make a column with let." : "Remove it from the terms."),
                use
            );
        }
    }

    /// <summary>Clusters are numbered within strata.</summary>
    private Categories ClustersOf(Expression cluster, Expression[] parts)
    {
        var clusters = Categories.Of(parts, Scope);
        if (clusters.Labels.Count < 2)
        {
            throw new IpsException(
                $"cluster={cluster} puts every row that has weight in one cluster, which gives no standard errors. "
                    + "Name a column of cluster labels, without quotes.",
                cluster.Location
            );
        }

        return clusters;
    }

    private void RequireEnoughRows(ModelSpec spec)
    {
        string columns = Wording.Count(Design.Names.Count, "column");
        if (Design.Names.Count >= Rows.RowCount)
        {
            throw new IpsException(
                $"The formula makes {columns}, and there are only {Wording.Count(Rows.RowCount, "row")}. "
                    + "A score needs many more rows than columns: use fewer terms.",
                spec.Right.Location
            );
        }

        int smallest = Enumerable.Range(0, Treatment.Count).MinBy(Treatment.RowsIn);
        if (Treatment.Count > 2 && Treatment.RowsIn(smallest) <= Design.Names.Count)
        {
            throw new IpsException(
                $"The arm {Wording.Quote(Treatment.Labels[smallest])} of {Treatment.Name} has only "
                    + $"{Wording.Count(Treatment.RowsIn(smallest), "row")}, too few for the formula's {columns}. "
                    + "Merge it with another arm, leave it out with keep, or use fewer terms.",
                spec.Left.Location
            );
        }
    }
}
