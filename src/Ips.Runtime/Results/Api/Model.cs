using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Plans;
using Ips.Runtime.Results.Views;
using Ips.Runtime.Scores;

namespace Ips;

/// <summary>A fitted propensity score. It is immutable, and safe to use from several threads.</summary>
public sealed partial class Model : Result
{
    private Workspace workspace;

    internal Model(ModelPlan plan, ScoreFit score, Workspace workspace)
        : base(plan.Name, plan.Warnings.AsReadOnly())
    {
        (Plan, Score, this.workspace) = (plan, score, workspace);
        double[] errors = score.StandardErrors(workspace.Compute);
        Coefficients = new CoefficientCollection([
            .. score.Kept.Select(j =>
                score.IsFinite(j)
                    ? new Coefficient(score.Sample.Names[j], score.Coefficients[j], errors[j])
                    : new Coefficient(score.Sample.Names[j], double.NaN, double.NaN)
            ),
        ]);
        FirstStage = score.Sample.Instrument is null ? null : EffectCurve.FirstStage(score, workspace.Compute);
    }

    /// <summary>The formula and its options.</summary>
    public ModelSpec Spec => Plan.Spec;

    /// <summary>The number of rows that it was fitted to.</summary>
    public int RowCount => Score.Sample.Count;

    /// <summary>Those rows' numbers in their source, from 1.</summary>
    public IReadOnlyList<int> Rows => field ??= [.. Enumerable.Range(0, RowCount).Select(Plan.Frame.Rows.RowNumber)];

    /// <summary>Whether the fit is a minimum, and the only one nearby. If not, do not rely on its numbers.</summary>
    public bool Converged => Score.Converged && Score.Solution.IsIdentified;

    /// <summary>The optimiser's steps.</summary>
    public int Iterations => Score.Solution.Steps;

    /// <summary>Q for IPS, the moments' quadratic form for CBPS, and NaN for maximum likelihood.</summary>
    public double Objective => Spec.Method == "mle" ? double.NaN : Score.Solution.Objective;

    /// <summary>The large-sample kernel and its size, or null on an exact path.</summary>
    public string? Approximation => Score.Solution.Approximation?.Description;

    /// <summary>The columns that are not aliased, in order and by name.</summary>
    public CoefficientCollection Coefficients { get; }

    /// <summary>For each row, the probability of treatment, or of assignment when there is an instrument.</summary>
    public IReadOnlyList<double> Scores =>
        field ??= Array.AsReadOnly(Vectors.Build(RowCount, Score.Values.Probability));

    /// <summary>
    /// Each row's weight in its own arm, not counting sampling weights. An arm's weights average 1 over all rows. A row whose sampling weight is 0
    /// has none.
    /// </summary>
    public IReadOnlyList<double> Weights =>
        field ??= [
            .. new Weights(Score.Population.TreatedArm, Score.Values).Values.Zip(
                new Weights(Score.Population.ControlArm, Score.Values).Values,
                (treated, control) => treated + control
            ),
        ];

    /// <summary>The instrument's effect on the share treated. NaN when there is no instrument.</summary>
    public double ComplierShare => FirstStage?.Estimate ?? double.NaN;

    internal ModelPlan Plan { get; }

    internal ScoreFit Score { get; }

    internal EffectPoint? FirstStage { get; }

    /// <summary>The name, marked if the fit did not converge.</summary>
    internal string Label => Converged ? Name : $"{Name} (not converged)";

    internal override View View => new ModelView(this);

    /// <summary>Fits a formula such as <c>d ~ x1 + x2 | weight=exp</c>.</summary>
    /// <exception cref="IpsException">The formula or the data allow no fit.</exception>
    public static Model Fit(Table data, string formula, ComputeOptions? options = null)
    {
        var workspace = new Workspace((options ?? new ComputeOptions()).ToCompute());
        Model model = new ModelPlan("model", ModelSpec.Parse(formula), new Scope { Table = data }, workspace).Fit(
            workspace
        );
        workspace.Close();
        return model;
    }

    /// <summary>Estimates an effect such as <c>ate(y)</c> or <c>qte(y) | at=0.5</c>.</summary>
    /// <exception cref="IpsException">The text is no effect, or does not suit this model or its data.</exception>
    public Effect Effect(string effect, ComputeOptions? options = null)
    {
        Lang.Syntax.Statement statement = ScriptParser.ParseEffect(new SourceText("effect", effect));
        return new EffectPlan(
            statement.Subject!.ToString(),
            statement,
            [Plan],
            Plan.Frame.Scope,
            workspace.ForCall(options)
        ).Estimate([this]);
    }

    /// <summary>Compares the arms before and after weighting.</summary>
    public Balance Balance(ComputeOptions? options = null) => new("", [this], null, workspace.ForCall(options));

    /// <summary>Tests whether the score's form fits the data.</summary>
    public SpecificationTest Test(int draws = 1000, long seed = 1, ComputeOptions? options = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        return new SpecificationTest("", [this], draws, seed, workspace.ForCall(options));
    }

    /// <summary>The same fit for a repetition of a simulation, whose columns, seeds and warnings its effects should have.</summary>
    internal Model In(Workspace other)
    {
        Model copy = other == workspace ? this : (Model)MemberwiseClone();
        copy.workspace = other;
        return copy;
    }
}
