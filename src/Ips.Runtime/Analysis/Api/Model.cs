using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;
using Ips.Runtime.Expressions;
using Ips.Runtime.Histories;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips;

/// <summary>
/// A fitted propensity score, or other weights. It is immutable, and safe to use from several threads.
/// </summary>
public sealed partial class Model : Result
{
    private CoefficientCollection? coefficients;
    private Workspace workspace;

    internal Model(ModelPlan plan, WeightFit fitted, Workspace workspace)
        : base(plan.Name, plan.Warnings.AsReadOnly())
    {
        (Plan, Fitted, this.workspace) = (plan, fitted, workspace);
        coefficients = fitted.Score is { } score
            ? CoefficientCollection.Of(score, plan.ArmLabel, workspace.Compute)
            : null;
        FirstStage = Spec.HasInstrument
            ? WeightCheck.FirstStageOf(ArmWeighting.Of(fitted, workspace.Compute), Subgroup.All)
            : null;
    }

    /// <summary>The formula and its options.</summary>
    public ModelSpec Spec => Plan.Spec;

    /// <summary>
    /// The labels of the arms that it predicts, the control first: of the instrument, if there is one.
    /// </summary>
    public IReadOnlyList<string> Arms => field ??= [.. (Plan.Frame.Instrument ?? Plan.Frame.Treatment).Labels];

    /// <summary>The number of rows that it was fitted to. For difference in differences, of units.</summary>
    public int RowCount => Sample.Count;

    /// <summary>Those rows' numbers in their source, from 1.</summary>
    public IReadOnlyList<int> Rows =>
        field ??= [.. Enumerable.Range(0, Plan.Study.Rows.RowCount).Select(Plan.Study.Rows.RowNumber)];

    /// <summary>Whether the fit is a minimum, and the only one nearby. If not, do not rely on its numbers.</summary>
    public bool Converged =>
        Copies.All(copy => copy.Converged) && Fitted.Converged && Fitted.Score?.Solution.IsIdentified != false;

    /// <summary>The optimiser's steps.</summary>
    public int Iterations => Fitted.Steps;

    /// <summary>Q for IPS, the moments' quadratic form for CBPS, and NaN for the other methods.</summary>
    public double Objective => Plan.Method.Objective(this);

    /// <summary>The large-sample kernel and its size, or null on an exact path.</summary>
    public string? Approximation => Fitted.Approximation?.Description;

    /// <summary>The columns that are not aliased, in order and by name.</summary>
    /// <exception cref="IpsException">The model has no score.</exception>
    public CoefficientCollection Coefficients => coefficients ?? throw Plan.NoScore("coefficients");

    /// <summary>
    /// For each row, the probability of treatment, or of assignment when there is an instrument. With more than two
    /// arms, that of the row's own arm.
    /// </summary>
    /// <exception cref="IpsException">The model has no score.</exception>
    public IReadOnlyList<double> Scores
    {
        get
        {
            RequireOneCopy("one score for a row");
            return field ??= Probabilities(row => Plan.HasSeveralArms ? Score.Sample.Treatment[row] : 1);
        }
    }

    /// <summary>
    /// Each row's weight in its own arm, not counting sampling weights. An arm's weights average 1 over all rows. A
    /// history's are its products as they are.
    /// </summary>
    /// <exception cref="IpsException">
    /// The model is for difference in differences, with weights for each cell.
    /// </exception>
    public IReadOnlyList<double> Weights
    {
        get
        {
            RequireOneCopy("one weight for a row");
            return field ??= Array.AsReadOnly(
                Spec.HasHistory
                    ? Fitted.InOwnArm(Fitted.Population, Unwatched).Values
                    : ArmWeighting.Of(Fitted, Unwatched).InOwnArms()
            );
        }
    }

    /// <summary>The instrument's effect on the share treated. NaN when there is no instrument.</summary>
    public double ComplierShare =>
        Copies.Count > 0 ? Copies.Average(copy => copy.ComplierShare) : FirstStage?.Value ?? double.NaN;

    /// <summary>The complier weights that were used, never <c>Auto</c>. Null when there is no instrument.</summary>
    public ComplierWeights? Compliers =>
        Spec.HasInstrument ? Fitted.Score?.Options.Compliers ?? ComplierWeights.Wald : null;

    internal ModelPlan Plan { get; }

    internal WeightFit Fitted { get; }

    internal Sample Sample => Fitted.Sample;

    internal ScoreFit Score => Fitted.Score ?? throw Plan.NoScore("score");

    internal Measured? FirstStage { get; }

    /// <summary>Whether it leaves the covariates unweighted.</summary>
    internal bool IsCrude => Spec.Method == ScoreMethod.None;

    /// <summary>Under the model's own weights.</summary>
    internal IReadOnlyList<ArmSize> ArmSizes =>
        field ??= WeightCheck.Of(ArmWeighting.Of(Fitted, Unwatched), Subgroup.All, []).Arms;

    internal ModelCovariates Covariates => field ??= new ModelCovariates(Plan.Frame, Fitted, Unwatched);

    /// <summary>What a <c>label</c> statement called it, if any did.</summary>
    internal string? Title => History.TitleOf(Plan);

    /// <summary>Its title or its name, marked if the fit did not converge.</summary>
    internal string Label => Marked(Title ?? Name);

    /// <summary>
    /// What readers know it by, in every table and figure: its title, or else its method, as in "IPS 2".
    /// </summary>
    internal string Caption => Marked(Title ?? $"{Plan.Method.Title(Plan)} {History.NumberOf(Plan)}".TrimEnd());

    internal string Marked(string text) => Converged ? text : $"{text} (not converged)";

    /// <summary>For short work behind a property, which must neither report progress nor be cancelled.</summary>
    private Compute Unwatched => new(workspace.Compute.Threads, default);

#pragma warning disable RS0026 // The overloads differ in the type of a required parameter, so no call is ambiguous.

    /// <summary>Fits a formula such as <c>d ~ x1 + x2 | weight=exp</c>.</summary>
    /// <exception cref="IpsException">The formula or the data allow no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Model Fit(Table data, string formula, ComputeOptions? options = null) =>
        Fit(data, ModelSpec.Parse(formula), options);

    /// <summary>Fits a spec that was parsed or built.</summary>
    /// <exception cref="IpsException">The spec or the data allow no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Model Fit(Table data, ModelSpec spec, ComputeOptions? options = null) =>
        FitIn(new Scope { Table = data }, spec, options);
#pragma warning restore RS0026

    /// <summary>Fits a spec on long data, as after <c>panel unit | time=time</c>.</summary>
    /// <exception cref="IpsException">The columns make no panel, or the spec or the data allow no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Model FitPanel(
        Table data,
        string unit,
        string time,
        ModelSpec spec,
        ComputeOptions? options = null
    ) => FitIn(new Scope { Table = data }.WithPanel(unit, time), spec, options);

    /// <summary>
    /// The model whose weights are the product of two others', for treatment and for loss to follow-up.
    /// </summary>
    /// <exception cref="IpsException">They are not sequential or dropout models of the same rows.</exception>
    public Model Times(Model other) =>
        Copies.Count + other.Copies.Count > 0
            ? Pool([
                .. Enumerable
                    .Range(0, Math.Max(CopyCount, other.CopyCount))
                    .Select(copy =>
                        (Copies.ElementAtOrDefault(copy) ?? this).Times(other.Copies.ElementAtOrDefault(copy) ?? other)
                    ),
            ])
            : new(
                Plan.Times(other.Plan),
                ((HistoryWeights)Fitted).Times(
                    (HistoryWeights)other.Fitted,
                    leads: Spec.Design == ModelDesign.Sequential || other.Spec.Design != ModelDesign.Sequential
                ),
                workspace
            );

    /// <summary>
    /// What a spec would meet on a table before any fitting: its warnings, and last the error that stops it, if any.
    /// </summary>
    public static IReadOnlyList<Diagnostic> Validate(Table data, ModelSpec spec)
    {
        List<Diagnostic> found = [];
        var workspace = new Workspace(new Compute(1, default));
        workspace.Announce = (code, message) =>
        {
            found.Add(new Diagnostic(code, message, null));
            return found[^1];
        };
        try
        {
            _ = new ModelPlan("model", spec, new Scope { Table = data }, workspace);
        }
        catch (IpsException error)
        {
            found.Add(Diagnostic.Error(error));
        }

        return found;
    }

    /// <summary>For each row, the probability of one arm: of the instrument, if there is one.</summary>
    /// <exception cref="IpsException">There is no such arm.</exception>
    public IReadOnlyList<double> ScoresOf(string arm)
    {
        RequireOneCopy("one score for a row");
        int index = Plan.ModelledArm(arm);
        return Probabilities(_ => index);
    }

    /// <summary>Estimates an effect such as <c>ate(y)</c> or <c>qte(y) | at=0.5</c>.</summary>
    /// <exception cref="IpsException">The text is no effect, or does not suit this model or its data.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Effect Effect(string effect, ComputeOptions? options = null) =>
        Effect(ScriptParser.ParseEffect(new SourceText("effect", effect)), options);

    /// <summary>Fits a weighted regression such as <c>y ~ d * x</c> or <c>died ~ d | family=binomial</c>.</summary>
    /// <exception cref="IpsException">The text is no regression, or does not suit this model or its data.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Regression Regress(string regression, ComputeOptions? options = null)
    {
        if (Copies.Count > 0)
        {
            return OnCopies(copy => copy.Regress(regression, options));
        }

        Statement statement = ScriptParser.ParseRegression(new SourceText("regression", regression));
        return new RegressionPlan(
            statement.Subject!.ToString(),
            statement,
            [Plan],
            Plan.Frame.Scope,
            workspace.ForCall(options)
        ).Estimate([this]);
    }

    /// <summary>Compares the arms before and after weighting.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Balance Balance(ComputeOptions? options = null) =>
        Copies.Count > 0
            ? OnCopies(copy => copy.Balance(options))
            : new("", [this], null, [null], workspace.ForCall(options));

    /// <summary>The same within each group of a column or expression, as <c>by=</c> takes it.</summary>
    /// <exception cref="IpsException">It makes no groups, or one of them lacks an arm.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Balance BalanceBy(string groups, ComputeOptions? options = null)
    {
        if (Copies.Count > 0)
        {
            return OnCopies(copy => copy.BalanceBy(groups, options));
        }

        Workspace call = workspace.ForCall(options);
        Expression by = ScriptParser.ParseExpression(new SourceText("by", groups));
        Scope scope = Plan.Frame.Scope with { Table = Plan.RowsNow(call), Warn = call.Into([]) };
        return new Balance("", [this], null, [GroupInputs.OfBalance(by, Plan, scope)], call);
    }

    /// <summary>Tests whether the score's form fits the data.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The number of draws is not positive.</exception>
    /// <exception cref="IpsException">The model has more than two arms.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public SpecificationTest Test(int draws = 1000, long seed = 1, ComputeOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        return new SpecificationTest("", [this], draws, seed, workspace.ForCall(options));
    }

    internal Effect Effect(Statement statement, ComputeOptions? options) =>
        Copies.Count > 0
            ? OnCopies(copy => copy.Effect(statement, options))
            : new EffectListPlan(
                statement.Subject!.ToString(),
                statement,
                [Plan],
                Plan.Frame.Scope,
                workspace.ForCall(options)
            ).Estimate([this]);

    /// <summary>
    /// The same fit for a repetition of a simulation, whose columns, seeds and warnings its effects should have.
    /// </summary>
    internal Model In(Workspace other)
    {
        Model copy = other == workspace ? this : (Model)MemberwiseClone();
        copy.workspace = other;
        return copy;
    }

    private System.Collections.ObjectModel.ReadOnlyCollection<double> Probabilities(Func<int, int> armOfRow) =>
        Array.AsReadOnly(
            Vectors.Spread(
                Vectors.Build(Score.Sample.Count, row => Score.Values.Probability(row, armOfRow(row))),
                ModelPlan.PositionsIn(Plan.Study.Rows, Plan.Frame.Rows),
                RowCount,
                double.NaN
            )
        );

    private static Model FitIn(Scope scope, ModelSpec spec, ComputeOptions? options)
    {
        var workspace = new Workspace((options ?? new ComputeOptions()).ToCompute());
        Model model = FitIn(scope, spec, workspace, []);
        workspace.Close();
        return model;
    }

    /// <summary>A fit with no script. It takes on the warnings of what was done to its data.</summary>
    internal static Model FitIn(Scope scope, ModelSpec spec, Workspace workspace, IEnumerable<Diagnostic> earlier)
    {
        var plan = new ModelPlan("model", spec, scope, workspace);
        plan.Warnings.InsertRange(0, earlier);
        if (scope.Panel?.SimilarUnits is { } message)
        {
            workspace.Into(plan.Warnings)("similar-labels", message);
        }

        return plan.Fit(workspace);
    }
}
