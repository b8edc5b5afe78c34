using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Methods;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Staggered;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A model ready to be fitted. Making one finds every error that needs no fit.</summary>
internal sealed class ModelPlan
{
    private readonly int historyPosition;

    /// <summary>The rows of the table that it was given.</summary>
    private readonly int givenRows;

    public ModelPlan(
        string name,
        ModelSpec spec,
        Scope scope,
        Workspace workspace,
        IEnumerable<Statement>? effects = null
    )
    {
        (Name, Spec, historyPosition) = (name, spec, workspace.History.Changes.Count);
        givenRows = scope.Table!.RowCount;
        Options = OptionsOf(spec, scope with { Table = null });
        Imputed = workspace.Imputed;
        Study = Study.Of(this, scope with { Warn = Named(workspace) }, effects ?? []);
        Positions = Study.Rows.RowCount == givenRows ? null : PositionsIn(scope.Table, Study.Rows);
    }

    public string Name { get; private set; }

    public ModelSpec Spec { get; }

    public ScoreOptions Options { get; }

    public Study Study { get; private set; }

    public ModelFrame Frame => Study.Frame;

    /// <summary>Null unless its table is one of several imputed copies.</summary>
    public ImputedData? Imputed { get; }

    public Sample Sample => Study.Sample;

    /// <summary>Where its rows stand in the table that it was given. Null if it uses them all.</summary>
    public int[]? Positions { get; }

    public List<Diagnostic> Warnings { get; } = [];

    public bool HasSeveralArms => Frame.Treatment.Count > 2;

    public WeightMethod Method => WeightMethod.Of(Spec.Method);

    public bool HasScore => Study.HasScore;

    public string LinkName => HasSeveralArms ? "multinomial logit" : Options.Link.Name;

    /// <summary>How to get what a pooled model has once for each copy.</summary>
    public string ForEachCopy =>
        $"In a script, let w = weight({Name}) or score({Name}) gives each copy's, and save data writes them.";

    public static WeightFunction? WeightOf(OptionSet options) =>
        options.Pick("weight", WeightFunction.All, weight => weight.Name);

    /// <summary>Where some of a table's rows stand in it. Row numbers increase in both.</summary>
    public static int[] PositionsIn(Table whole, Table some)
    {
        int[] positions = new int[some.RowCount];
        for (int row = 0, position = 0; row < positions.Length; position++)
        {
            if (whole.RowNumber(position) == some.RowNumber(row))
            {
                positions[row++] = position;
            }
        }

        return positions;
    }

    /// <summary>An arm's label where there are several, and otherwise null.</summary>
    public string? ArmLabel(int arm) => HasSeveralArms ? Frame.Treatment.Labels[arm] : null;

    /// <summary>The arm with a label, among those that the score predicts.</summary>
    public int ModelledArm(string label)
    {
        List<string> labels = [.. (Frame.Instrument ?? Frame.Treatment).Labels];
        return labels.IndexOf(NormalForm.Of(label)) is >= 0 and int arm
            ? arm
            : throw Evaluator.Mistake(
                $"Model {Name} has no arm {Wording.Quote(label)}. {Suggestions.For(label, labels, "arms")}"
            );
    }

    public IpsException NoScore(string what) =>
        Evaluator.Mistake(
            Spec.IsPlain
                ? $"Model {Name} has method={Spec.Method.Word()}, which fits no score, so it has no {what}. "
                    + "Fit a propensity score for that, as with method=ips."
                : $"Model {Name} has {Spec.Kind}, with no one score, so it has no {what}. Look at its balance instead."
        );

    /// <summary>For a product of models. It has the formula of the factor that leads.</summary>
    public ModelPlan Times(ModelPlan other)
    {
        ModelSpec leading = HistoryStudy.Leading([(Name, Spec), (other.Name, other.Spec)], null);
        var product = (ModelPlan)(ReferenceEquals(leading, Spec) ? this : other).MemberwiseClone();
        product.Name = $"{Name} * {other.Name}";
        product.Study = new HistoryStudy(product, (HistoryStudy)Study, (HistoryStudy)other.Study);
        return product;
    }

    /// <summary><paramref name="what"/> ends "there is no ...".</summary>
    public void RequireOneCopy(string what, string fix)
    {
        if (Imputed is not null)
        {
            throw Evaluator.Mistake(
                $"Model {Name} has a fit for each of {Imputed.Copies} imputed copies, "
                    + $"and there is no rule that pools them into {what}. {fix}"
            );
        }
    }

    public void RequireRowWeights()
    {
        if (Spec.Design == ModelDesign.Did)
        {
            throw CohortWeights.NoRowWeights();
        }

        RequireOneCopy("one weight for a row", ForEachCopy);
    }

    public void RequireStorable()
    {
        RequireScore("equation to store");
        RequireOneCopy("a score to store", "Fit a model before impute for that.");
        if (Frame.Filling?.Columns.Any() == true)
        {
            throw Evaluator.Mistake(
                $"A stored model has no place for what missing=indicator fills in model {Name}. "
                    + "Fill the gaps with let and ifelse, and fit that."
            );
        }
    }

    public void RequireComplete(MissingRows missing, string what, Expression place, string otherFix = "")
    {
        if (missing.Count > 0)
        {
            throw new IpsException(
                $"{what} is missing in {Wording.Count(missing.Count)} of the {Wording.Count(Study.Rows.RowCount)} rows "
                    + "of model "
                    + $"{Name}: {missing.ByColumn}. "
                    + (
                        Spec.HasHistory
                            ? "Dropping a row would break its unit's history, so fill the gaps, "
                                + "or choose the rows that have it with at= or subset=."
                            : "Weights hold only for the rows that they were fitted to, "
                                + $"so put keep !missing({missing.FirstCause}) before the model.{otherFix}"
                    ),
                place.Location
            );
        }
    }

    public void RequireScore(string what)
    {
        if (!HasScore)
        {
            throw NoScore(what);
        }
    }

    /// <summary>Refuses a population that its weights cannot imitate.</summary>
    public void RequirePopulation(Population population)
    {
        if (population.OwnArm is not null)
        {
            RequireTwoArms(
                $"An effect for {population.People}",
                "Estimate it for everyone or for overlap, or keep the rows of two arms."
            );
        }

        if (population == Population.Overlap)
        {
            RequireScore("overlap population");
        }

        if (Spec.Shape.HasOnePopulation && population != Options.Target && population != Population.Compliers)
        {
            throw Evaluator.Mistake(
                $"Model {Name} has method={Spec.Method.Word()}, whose weights stand for {Options.Target.People} alone, "
                    + "and this result "
                    + $"is for {population.People}. Fit a model with target={population.Name}."
            );
        }
    }

    /// <summary>Refuses what is defined for two arms alone.</summary>
    public void RequireTwoArms(string what, string fix)
    {
        if (HasSeveralArms)
        {
            throw Evaluator.Mistake($"{what} is defined for two arms, and model {Name} has {Sample.Arms}. {fix}");
        }
    }

    /// <summary>
    /// Weights hold for the rows that they were fitted to, so a later <c>keep</c> reaches none of the model's results.
    /// </summary>
    public void WarnOfLaterKeep(Scope now, Warn warn)
    {
        if (now.Table is not { } table || table.Origin != Frame.Rows.Origin || table.RowCount >= givenRows)
        {
            return;
        }

        int[] left = Array.ConvertAll(Vectors.Indices(table.RowCount), table.RowNumber);
        int gone = Vectors
            .Where(Frame.Rows.RowCount, row => Array.BinarySearch(left, Frame.Rows.RowNumber(row)) < 0)
            .Length;
        if (gone > 0)
        {
            warn(
                "earlier-rows",
                $"Model {Name} was fitted before a keep that removed {Wording.Count(gone)} of its "
                    + $"{Wording.Count(Frame.Rows.RowCount, "row")}, and this result still uses them all. "
                    + "Put the keep before the model, or use by= for a subgroup under the same weights."
            );
        }
    }

    /// <summary>The model's rows, with the columns that were made after it.</summary>
    public Table RowsNow(Workspace workspace) => workspace.History.Refresh(Study.Rows, historyPosition);

    /// <summary>A script's scope on those rows, with no random draws.</summary>
    public Scope ScopeNow(Scope scope, Workspace workspace) =>
        scope with
        {
            Table = RowsNow(workspace),
            Random = null,
            Panel = Frame.Scope.Panel,
        };

    public Model Fit(Workspace workspace)
    {
        WeightFit fit = Study.Fit(workspace.Kernels, workspace.Compute.Within($"model {Name}"));
        var model = new Model(this, fit, workspace);
        Study.WarnOfFit(model, Named(workspace));
        return model;
    }

    private static ScoreOptions OptionsOf(ModelSpec spec, Scope constants)
    {
        OptionSet options = spec.Settings;
        if (constants.Whole(options, "arms", 2, int.MaxValue) > 2)
        {
            RefuseBesideArms(spec);
        }

        // The paper's errors belong to the paper's weights.
        bool isAsPublished =
            spec.Compliers == ComplierWeights.Auto && spec.HasInstrument && options.Word("se") == "paper";
        return new ScoreOptions
        {
            Link = spec.Link == ScoreLink.Probit ? Link.Probit : Link.Logit,
            Weight = WeightOf(options) ?? WeightFunction.All[0],
            Target = Population.All.First(population => population.Name == spec.Target.Word()),
            Normalise = constants.Flag(options, "normalize") ?? false,
            Compliers = isAsPublished ? ComplierWeights.Kappa : spec.Compliers,
            Centred = options.Word("se") == "centered" || spec.HasHistory,
            Standardize = constants.Flag(options, "standardize") ?? false,
            Exact = constants.Flag(options, "exact"),
            Moments = constants.Whole(options, "moments", 1, 2) ?? 2,
            Penalty = constants.Number(
                options,
                "penalty",
                penalty => penalty is >= 1e-4 and <= 1e6,
                "from 0.0001 to a million"
            ) ?? new ScoreOptions().Penalty,
        };
    }

    private static void RefuseBesideArms(ModelSpec spec)
    {
        void Refuse(string option, bool when, string reason)
        {
            if (when)
            {
                spec.Settings.Refuse(option, reason);
            }
        }

        Refuse(
            "instrument",
            true,
            "needs a treatment with two arms, since compliers are defined for two. Keep the rows of two arms."
        );
        Refuse(
            "link",
            spec.Link != ScoreLink.Logit,
            "cannot be probit with more than two arms, whose score is the multinomial logit. Remove it."
        );
        Refuse(
            "method",
            !spec.Shape.TakesSeveralArms,
            $"cannot be {spec.Method.Word()} with more than two arms. "
                + $"Use {MethodShape.Those(one => one.TakesSeveralArms)}."
        );
        Refuse(
            "se",
            spec.Settings.Word("se") == "paper",
            "cannot be paper with more than two arms, whose errors are always centred. Remove it."
        );
        Refuse(
            "target",
            spec.Target != ScoreTarget.All,
            "must be all with more than two arms, which are each weighted to everyone. Remove it; with a score, "
                + "ato still gives the effect for overlap."
        );
    }

    private Warn Named(Workspace workspace) =>
        (code, message) => workspace.Into(Warnings)(code, $"model {Name}: {message}");
}
