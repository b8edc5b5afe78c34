using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

/// <summary>A model's formula and options evaluated on a table: the rows that it uses, and their numbers.</summary>
internal sealed class ModelFrame
{
    private readonly DesignPlan? balance;

    /// <summary>Rows that lack what one of the <paramref name="effects"/> needs are dropped too.</summary>
    public ModelFrame(ModelSpec spec, Scope scope, IEnumerable<Statement> effects)
    {
        OptionSet options = spec.Settings;
        scope = scope with { Random = null };
        scope = options["subset"] is { } subset ? scope with { Table = scope.Filter(subset) } : scope;
        Expression[] roles =
        [
            .. new[] { spec.Left, options["instrument"], options["sampling"], options["cluster"] }.OfType<Expression>(),
        ];
        Reserved = [.. roles.SelectMany(role => role.Names()).Select(name => name.Text)];
        Plan = new DesignPlan(spec.Right, scope, Reserved);
        balance = options["balance"] is { } terms
            ? new DesignPlan(terms, scope, Reserved, alwaysIntercept: true)
            : null;
        RefuseAsCovariate(spec.Left, "treatment", Plan, balance);
        RefuseAsCovariate(options["instrument"], "instrument", Plan, balance);

        // A missing sampling weight is refused below, not dropped.
        var missing = new MissingRows(
            [
                .. roles.Where(role => role != options["sampling"]),
                .. Plan.Sources,
                .. balance?.Sources ?? [],
                .. effects.SelectMany(effect => Needs(effect, scope)),
            ],
            scope
        );
        (Dropped, DroppedByColumn) = (missing.Count, missing.ByColumn);
        Scope = scope = scope with { Table = missing.Drop(scope) };
        Treatment = Arms.Of(spec.Left, options["treated"], "treatment", "treated", scope);
        Instrument = options["instrument"] is { } instrument
            ? Arms.Of(instrument, options["assigned"], "instrument", "assigned", scope)
            : null;
        Mass = options["sampling"] is { } sampling
            ? SamplingMass(sampling, scope)
            : Vectors.Filled(Rows.RowCount, 1.0 / Rows.RowCount);
        (ClusterOfRow, ClusterCount) = options["cluster"] is { } cluster
            ? Clusters(cluster, scope)
            : (null, Rows.RowCount);
        WeightedClusters = ClusterOfRow is null
            ? ClusterCount
            : ClusterOfRow.Where((_, row) => Mass[row] > 0).Distinct().Count();
        if (ClusterOfRow is not null && WeightedClusters < 2)
        {
            throw new IpsException(
                $"cluster={options["cluster"]} puts every row that has weight in one cluster, which gives no standard errors. "
                    + "Name a column of cluster labels, without quotes.",
                options["cluster"]!.Location
            );
        }

        Design = Plan.Build(scope);
        Balance = balance?.Build(scope);
        if (Design.Names.Count >= Rows.RowCount)
        {
            throw new IpsException(
                $"The formula makes {Wording.Count(Design.Names.Count, "column")}, and there are only {Wording.Count(Rows.RowCount, "row")}. "
                    + "A score needs many more rows than columns: use fewer terms.",
                spec.Right.Location
            );
        }
    }

    /// <summary>The names in force at the fit. Its table holds the rows in use.</summary>
    public Scope Scope { get; }

    public Table Rows => Scope.Table!;

    /// <summary>The columns that a dot leaves out.</summary>
    public IReadOnlyCollection<string> Reserved { get; }

    public DesignPlan Plan { get; }

    public DesignMatrix Design { get; }

    public DesignMatrix? Balance { get; }

    public Arms Treatment { get; }

    public Arms? Instrument { get; }

    /// <summary>The sampling weights over their sum.</summary>
    public double[] Mass { get; }

    public int[]? ClusterOfRow { get; }

    public int ClusterCount { get; }

    /// <summary>The clusters that have any sampling weight.</summary>
    public int WeightedClusters { get; }

    public int Dropped { get; }

    public string DroppedByColumn { get; }

    /// <summary>The terms of an effect's outcome model. Its dot leaves out the outcome too.</summary>
    public DesignPlan? Adjustment(Statement effect, Scope scope) =>
        effect.Options["adjust"] is { } terms
            ? new DesignPlan(
                terms,
                scope,
                [.. Reserved, .. effect.Outcome.Names().Select(name => name.Text)],
                alwaysIntercept: true
            )
            : null;

    /// <summary>Whether a column is among the score's or the balanced terms.</summary>
    public bool Uses(string column) => (Plan.Uses(column) ?? balance?.Uses(column)) is not null;

    private IEnumerable<Expression> Needs(Statement effect, Scope scope) =>
        [effect.Outcome, .. Adjustment(effect, scope)?.Sources ?? []];

    private static void RefuseAsCovariate(Expression? role, string kind, params DesignPlan?[] plans)
    {
        if (
            role is Name name
            && plans.Select(plan => plan?.Uses(name.Text)).FirstOrDefault(found => found is not null) is { } use
        )
        {
            throw Evaluator.Mistake(
                $"{name} is the {kind}, so it cannot also be a covariate: it would separate the arms. Remove it from the terms.",
                use
            );
        }
    }

    private static double[] SamplingMass(Expression sampling, Scope scope)
    {
        double[] weights = scope.Numbers(sampling, "sampling=");
        int[] bad = Vectors.Where(weights.Length, i => !(weights[i] >= 0 && double.IsFinite(weights[i])));
        if (bad.Length > 0)
        {
            IEnumerable<string> examples = bad.Take(3)
                .Select(i =>
                    $"row {Wording.Count(scope.Table!.RowNumber(i))} has {(double.IsNaN(weights[i]) ? "none" : Wording.Number(weights[i]))}"
                );
            throw new IpsException(
                $"The sampling weight {sampling} is missing, negative or infinite in {Wording.Count(bad.Length, "row")}: {Wording.List(examples)}. "
                    + $"Correct them, or leave them out with keep {sampling} >= 0.",
                sampling.Location
            );
        }

        double largest = weights.Max();
        double[] mass =
            largest > 0
                ? Array.ConvertAll(weights, weight => weight / largest)
                : throw new IpsException(
                    $"The sampling weight {sampling} is zero in every row, from row {Wording.Count(scope.Table!.RowNumber(0))} on. "
                        + "Check that it is the right column.",
                    sampling.Location
                );
        Vectors.Scale(mass, 1 / Vectors.Sum(mass));
        return mass;
    }

    private static (int[]? OfRow, int Count) Clusters(Expression cluster, Scope scope)
    {
        Column column = scope.Rows(cluster, asLabels: true);
        Covariate.RequireFinite(column, cluster.ToString(), cluster, scope);
        var levels = new Levels(column);
        if (levels.NearDuplicates(cluster.ToString()) is { } message)
        {
            scope.Warn("similar-labels", message);
        }

        return (levels.Codes(column), levels.Count);
    }
}
