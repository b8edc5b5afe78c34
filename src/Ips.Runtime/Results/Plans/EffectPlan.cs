using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Numerics;
using Ips.Runtime.Results.Warnings;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Plans;

/// <summary>An effect statement in numbers, for each of its models. Making one finds every error that needs no fit.</summary>
internal sealed class EffectPlan
{
    private const int MostBandPoints = 1000;

    private readonly Statement statement;
    private readonly Workspace workspace;
    private readonly List<Diagnostic> warnings = [];
    private readonly EffectRequest[] requests;
    private readonly string[] outcomeColumns;

    public EffectPlan(
        string name,
        Statement statement,
        IReadOnlyList<ModelPlan> models,
        Scope scope,
        Workspace workspace
    )
    {
        (Name, this.statement, this.workspace) = (name, statement, workspace);
        Estimand = EffectRules.Resolve(statement, models.Select(model => (model.Name, model.Spec)));
        outcomeColumns =
        [
            .. Outcome.Names().Select(used => used.Text).Where(used => !scope.Parameters.ContainsKey(used)),
        ];
        Scope[] scopes =
        [
            .. models.Select(model => scope with { Table = model.RowsNow(workspace), Random = null, Warn = Warn }),
        ];
        double[] at = Points(scopes[0]);
        Truth = TrueValues(scopes[0], at.Length);
        requests = [.. models.Select((model, m) => Request(model, scopes[m], at))];
    }

    public string Name { get; }

    public Estimand Estimand { get; }

    public Expression Outcome => statement.Outcome;

    public OptionSet Options => statement.Options;

    /// <summary>One for each point, or null.</summary>
    public double[]? Truth { get; }

    /// <summary>Whether the outcome has columns, and all of them are of some kind. A change from a baseline that is a covariate has one that is not.</summary>
    public bool IsMadeOf(Func<string, bool> kind) => outcomeColumns.Length > 0 && outcomeColumns.All(kind);

    /// <summary>With <paramref name="onFailure"/>, a model that gives no estimate is left out, unless none gives one.</summary>
    public Effect Estimate(IReadOnlyList<Model> models, Action<IpsException>? onFailure = null)
    {
        List<Model> used = [];
        List<EffectCurve> curves = [];
        foreach ((Model model, EffectRequest request) in models.Zip(requests))
        {
            try
            {
                curves.Add(
                    EffectCurve.Of(
                        model.Score,
                        request,
                        workspace.Repeater,
                        workspace.Compute.Within($"effect {Name}, {model.Name}")
                    )
                );
                used.Add(model);
            }
            catch (IpsException error) when (onFailure is not null && (used.Count > 0 || model != models[^1]))
            {
                onFailure(error);
            }
        }

        EffectWarnings.Raise(this, used, curves, Warn);
        return new Effect(this, used, curves, warnings);
    }

    private void Warn(string code, string message) => workspace.Into(warnings)(code, $"effect {Name}: {message}");

    private double[] Points(Scope scope)
    {
        double[] at = scope.Numbers(Options, "at")
            ?? (Estimand.Statistic.Axis == Axis.Quantiles ? [0.25, 0.5, 0.75] : [double.NaN]);
        string? problem =
            Estimand.Statistic.Axis == Axis.Quantiles && at.Any(point => point is <= 0 or >= 1)
                ? "needs quantiles strictly between 0 and 1: the median is 0.5."
            : at.Distinct().Count() < at.Length ? "has a value twice. Give each once."
            : at.Length > MostBandPoints && Options.Word("band") == "uniform"
                ? $"has more than {Wording.Count(MostBandPoints)} points, the limit for a uniform band. Give fewer."
            : null;
        return problem is null ? at : throw Evaluator.Mistake($"at= {problem}", Options["at"]!);
    }

    private double[]? TrueValues(Scope scope, int points) =>
        scope.Numbers(Options, "truth") switch
        {
            [double one] => Vectors.Filled(points, one),
            { } many when many.Length != points => throw Evaluator.Mistake(
                $"truth= has {many.Length} values, and the effect has {Wording.Count(points, "point")}. Give one value, or one for each point.",
                Options["truth"]!
            ),
            var given => given,
        };

    private EffectRequest Request(ModelPlan model, Scope scope, double[] at)
    {
        RequireComplete([Outcome], "The outcome", model, scope);
        Covariate.RequireFinite(scope.Rows(Outcome), Outcome.ToString(), Outcome, scope);
        double[] outcome = scope.Numbers(Outcome, "An outcome");
        if (Array.Exists(outcome, value => Math.Abs(value) >= 1e100))
        {
            throw new IpsException(
                $"{Outcome} has values beyond 1e100, too large to compute with. Rescale it, or read a code for missing with missing=.",
                Outcome.Location
            );
        }

        return new EffectRequest(Estimand, outcome, at)
        {
            Level = scope.Number(Options, "level", level => level is > 0 and < 1, "between 0 and 1, such as 0.95")
                ?? 0.95,
            Trim = scope.Number(Options, "trim", trim => trim is >= 0 and < 0.5, "from 0 to below 0.5") ?? 0,
            Bandwidth =
                BandwidthRule(scope) is var rule && EffectWarnings.IsTwoValued(outcome) ? _ => double.NaN : rule,
            Uniform = Options.Word("band") == "uniform",
            Draws = scope.Whole(Options, "bootstrap", 2, 1_000_000) ?? 0,
            Seed = workspace.SeedFor(scope.Seed(Options)),
            Adjust = model.Frame.Adjustment(statement, scope) is { } terms ? Adjustment(terms, model, scope) : null,
        };
    }

    private Func<double[], double> BandwidthRule(Scope scope)
    {
        string? word = Options["bandwidth"] switch
        {
            null => "nrd0",
            Name name when !scope.Parameters.ContainsKey(name.Text) => name.Text,
            var node => scope.Evaluate(node).Column is Data.TextColumn ? scope.Text(node, "bandwidth=") : null,
        };
        if (word is null)
        {
            double width = scope.Number(Options, "bandwidth", number => number > 0, "positive")!.Value;
            return _ => width;
        }

        return Bandwidth.Rules.GetValueOrDefault(word)
            ?? throw Evaluator.Mistake(
                $"bandwidth= is a number or a rule, and {Wording.Quote(word)} is neither. {Suggestions.For(word, Bandwidth.Rules.Keys, "rules")}",
                Options["bandwidth"]!
            );
    }

    private Matrix Adjustment(DesignPlan plan, ModelPlan model, Scope scope)
    {
        if (IsMadeOf(column => plan.Uses(column) is not null))
        {
            throw Evaluator.Mistake(
                $"The outcome {Outcome} cannot also be in adjust=. Remove it from the terms.",
                Options["adjust"]!
            );
        }

        RequireComplete(plan.Sources, "A term of adjust=", model, scope);
        DesignMatrix design = plan.Build(scope);
        Sample sample = model.Sample;
        int[] kept = Basis.Of(design.Values, sample.Mass, workspace.Compute).Kept;
        if (ModelWarnings.Dropped(design.Names, kept, "adjust=") is { } message)
        {
            Warn("aliased", message);
        }

        return design.Values.TakeColumns(kept);
    }

    private void RequireComplete(IEnumerable<Expression> expressions, string what, ModelPlan model, Scope scope)
    {
        var missing = new MissingRows(expressions, scope);
        if (missing.Count > 0)
        {
            throw new IpsException(
                $"{what} is missing in {Wording.Count(missing.Count)} of the {Wording.Count(scope.Table!.RowCount)} rows of model {model.Name}: "
                    + $"{missing.ByColumn}. "
                    + $"Weights hold only for the rows that they were fitted to, so put keep !missing({Deparser.QuoteName(missing.Columns.First())}) before the "
                    + "model.",
                Outcome.Location
            );
        }
    }
}
