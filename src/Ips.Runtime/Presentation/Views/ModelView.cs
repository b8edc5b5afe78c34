using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Presentation.Views;

internal sealed class ModelView(Model model) : View
{
    private ModelFrame Frame => model.Plan.Frame;

    private ScoreOptions Options => model.Plan.Options;

    private bool HasSeveralArms => model.Plan.HasSeveralArms;

    private string Title => $"model {model.Marked(model.Name)}: {Wording.Shorten(model.Spec.ToString(), 300)}";

    private int Degrees => HasScore ? model.Score.Solution.SpareMoments : 0;

    private bool HasScore => model.Plan.HasScore;

    private IReadOnlyList<Coefficient> Coefficients => HasScore ? model.Coefficients : [];

    private double HansenJ => Degrees > 0 ? model.Score.Sample.Count * model.Objective : double.NaN;

    /// <summary>The weight matrix is the moments' covariance only for independent rows with equal weights.</summary>
    private double HansenP =>
        Degrees > 0
        && model.Sample.Sampling.AreRowsIndependent
        && model.Copies.Count == 0
        && Frame.Mass.Min() == Frame.Mass.Max()
            ? Descriptive.ChiSquaredTail(HansenJ, Degrees)
            : double.NaN;

    public override IEnumerable<Grid> Summary() => [new(Title) { Notes = [.. Facts()] }];

    public override IEnumerable<Grid> Full() => HasScore ? [CoefficientGrid(Title, Facts())] : Summary();

    public override IEnumerable<Grid> Saved() =>
        Full()
            .Select(table =>
                table with
                {
                    Title =
                        $"The model of {Labels.Of(model).Covariate(model.Spec.Instrument ?? model.Spec.Left)} "
                        + $"({model.Caption})",
                }
            );

    public override Canvas Plot(Compute compute) =>
        FigureText.OfFirstCopy(model, shown => ModelFigure.Of(shown, compute));

    public Grid CoefficientGrid(string title, IEnumerable<string> notes)
    {
        string[] labels = HasSeveralArms ? ["arm", "term"] : ["term"];
        Labels names = Labels.Of(model);
        return new Grid(title)
        {
            Header = [.. labels, "estimate", "std. error", "p-value"],
            Labels = labels.Length,
            Rows = [.. model.Coefficients.Select(one => Row(one, names))],
            Notes = [.. GapNotes(), .. notes],
        };
    }

    /// <summary>Why some coefficients have no value, if any has none.</summary>
    public IEnumerable<string> GapNotes() =>
        Coefficients.Any(one => double.IsNaN(one.Estimate))
            ?
            [
                $"{Digits.None}: no finite value, for a kind of row that is found, or keeps its weight, "
                    + "in one arm only.",
            ]
            : [];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [
            (
                "models",
                new Fields
                {
                    ["name"] = model.Name,
                    ["formula"] = model.Spec.ToString(),
                    ["method"] = model.Spec.Method.Word(),
                    ["weight"] = model.Spec.Shape.HasKernel ? Options.Weight.Name : null,
                    ["design"] = model.Spec.Design.Word(),
                    ["dose"] = model.Spec.IsDose,
                    ["copies"] = model.CopyCount,
                    ["link"] = model.Spec.Shape.HasScore && !model.Spec.IsDose ? Options.Link.Name : null,
                    ["target"] = Options.Target.Name,
                    ["compliers"] = model.Compliers?.Word(),
                    ["arms"] = model.Arms,
                    ["n"] = model.RowCount,
                    ["dropped"] = Frame.Incomplete + Frame.Weightless,
                    ["converged"] = model.Converged,
                    ["iterations"] = model.Iterations,
                    ["objective"] = model.Objective,
                    ["approximation"] = model.Approximation,
                    ["hansen_j"] = HansenJ,
                    ["hansen_df"] = Degrees > 0 ? Degrees : null,
                    ["hansen_p"] = HansenP,
                    ["complier_share"] = model.ComplierShare,
                    ["coefficients"] = Coefficients.Select(Record).ToList(),
                    ["notes"] = Facts().Concat(GapNotes()).ToArray(),
                }
            ),
        ];

    /// <summary>The names that <see cref="Sheet"/> may use.</summary>
    public static IEnumerable<string> SheetNames(ModelPlan plan) =>
        [
            "row",
            "score",
            "weight",
            "converged",
            .. plan.HasSeveralArms ? plan.Frame.Treatment.Labels.Select(arm => $"score_{arm}").Append("arm") : [],
        ];

    public override Table Sheet()
    {
        IReadOnlyList<double> weights = model.Weights;
        Table sheet = new Table(model.RowCount).With("row", model.Rows);
        sheet = (HasScore ? sheet.With("score", model.Scores) : sheet).With("weight", weights);
        if (HasSeveralArms)
        {
            sheet = sheet.With("arm", Frame.Treatment.OfRow.Select(arm => model.Arms[arm]));
            sheet = model
                .Arms.Where(_ => HasScore)
                .Aggregate(sheet, (table, arm) => table.With($"score_{arm}", model.ScoresOf(arm)));
        }

        return model.Converged ? sheet : sheet.With("converged", new bool[model.RowCount]);
    }

    /// <summary>A sentence for each reason that rows were left out.</summary>
    public IEnumerable<string> LeftOut()
    {
        if (Frame.Incomplete > 0)
        {
            yield return $"Dropped {Wording.Count(Frame.Incomplete, "row")} for missing values: "
                + $"{Frame.IncompleteByColumn}.";
        }

        if (Frame.Filling?.Columns.ToArray() is [_, ..] filled)
        {
            yield return $"Gaps in {Wording.List(filled)} have indicators.";
        }

        if (Frame.Weightless > 0)
        {
            yield return $"Left out {Wording.Count(Frame.Weightless, "row")} of sampling weight 0.";
        }
    }

    private static Fields Record(Coefficient one) =>
        new()
        {
            ["term"] = one.Term,
            ["estimate"] = one.Estimate,
            ["se"] = one.StandardError,
            ["arm"] = one.Arm,
        };

    private string[] Row(Coefficient one, Labels names)
    {
        int decimals = Decimals ?? Digits.For(one.StandardError);
        double p = Descriptive.StudentP(one.Estimate, one.StandardError, one.Degrees);
        string[] labels = [.. one.Arm is null ? [] : new[] { one.Arm }, names.Term(Frame.Design[one.Term])];
        return
        [
            .. labels,
            Digits.Fixed(one.Estimate, decimals),
            Digits.Fixed(one.StandardError, decimals),
            Digits.Probability(p),
        ];
    }

    private static string Describe(Arms arms, string role) =>
        $"{Wording.Count(arms.RowsIn(1))} {role} ({arms.Name} = {arms.Values[1]})";

    private IEnumerable<string> Facts()
    {
        if (model.Copies is not [var first, ..])
        {
            return OwnFacts();
        }

        int failed = model.Copies.Count(copy => !copy.Converged);
        bool areAlike = model.Copies.All(copy =>
            PooledResults.Unalike(Frame.Design.Schema, copy.Plan.Frame.Design.Schema) is null
        );
        string pooled =
            !HasScore ? ""
            : areAlike ? " Coefficients are pooled."
            : " Coefficients are pooled, though their splines or polynomials differ between copies.";
        return
        [
            $"Fitted to each of {model.CopyCount} imputed "
                + $"copies{(failed > 0 ? $", and NOT CONVERGED in {failed}" : "")}.{pooled} In the first:",
            .. new ModelView(first).OwnFacts(),
        ];
    }

    private IEnumerable<string> OwnFacts()
    {
        yield return string.Join(' ', LeftOut().Prepend(Counts()));
        if (HasSeveralArms)
        {
            Arms arms = Frame.Treatment;
            IEnumerable<string> sizes = arms.Values.Select(
                (value, arm) => $"{value}: {Wording.Count(arms.RowsIn(arm))}"
            );
            yield return $"Rows by {arms.Name}, the control first: {string.Join("; ", sizes)}.";
        }

        yield return $"{model.Plan.Method.Summary(model)}.{Progress()}";
        foreach (string fact in model.Plan.Study.Facts(model))
        {
            yield return fact;
        }

        if (model.Fitted.Score?.Solution.Boundary.Count > 0 && model.Converged)
        {
            IEnumerable<string> terms = model
                .Coefficients.Where(one => double.IsNaN(one.Estimate))
                .Select(one => Frame.Design[one.Term])
                .Select(Labels.Of(model).Term)
                .Distinct();
            yield return "The minimum is on a boundary: the weights have settled, "
                + $"with no finite coefficient for {Wording.List(terms)}.";
        }

        if (Degrees > 0)
        {
            string p = double.IsNaN(HansenP)
                ? "; it has no p-value with sampling weights or clusters"
                : $", {Digits.PValue(HansenP)}";
            yield return $"Hansen's J = {Digits.Fixed(HansenJ, 2)} on {Wording.Count(Degrees, "degree")} of "
                + $"freedom{p}.";
        }

        if (model.FirstStage is { } stage)
        {
            yield return $"Share of compliers {Digits.Fixed(stage.Value, 3)} (std. "
                + $"error {Digits.Fixed(stage.StandardError, 3)}). {CompliersChoice()}";
        }
    }

    private string Counts()
    {
        string?[] counts =
        [
            Wording.Count(model.RowCount, model.Plan.Study.Unit),
            !model.Spec.IsPlain ? null
            : HasSeveralArms ? Wording.Count(model.Arms.Count, "arm")
            : Describe(Frame.Treatment, "treated"),
            Frame.Instrument is null ? null : Describe(Frame.Instrument, "assigned"),
            Frame.Clusters is null ? null : Wording.Count(Frame.Clusters.Labels.Count, "cluster"),
            model.Sample.Sampling.Strata is { } strata ? $"{Wording.Count(strata.Sizes.Length)} strata" : null,
            Wording.Count(model.Fitted.Columns.Kept.Length, "column"),
        ];
        return $"{string.Join(", ", counts.OfType<string>())}.";
    }

    private string Progress() =>
        HasScore ? $" {Ending()}. Scores {ScoreRange()}."
        : model.IsCrude || !model.Spec.IsPlain ? ""
        : $" {Ending()}, with exact means. Effective rows: {EffectiveSizes()}.";

    private string EffectiveSizes() =>
        Wording.List(ArmWords.InOrder(model.ArmSizes).Select(arm => $"{Digits.Fixed(arm.Effective, 0)} {arm.Name}"));

    private string ScoreRange()
    {
        (double least, double most) = (1, 0);
        foreach (double score in model.Scores)
        {
            (least, most) = (score < least ? score : least, score > most ? score : most);
        }

        return $"{Digits.Fixed(least, 3)} to {Digits.Fixed(most, 3)}";
    }

    private string Ending()
    {
        string reached = model.Spec.Method == ScoreMethod.Ips ? $", Q = {Digits.Scientific(model.Objective)}" : "";
        return $"{(model.Converged ? "Converged in" : "NOT CONVERGED after")} "
            + $"{Wording.Count(model.Iterations, "step")}{reached}";
    }

    private string CompliersChoice()
    {
        bool isWald = model.Compliers == ComplierWeights.Wald;
        string limit = $"{(isWald ? "under" : "at least")} {InstrumentPrediction.Least}";
        string reason =
            model.Fitted.Score?.Prediction is { } l
                ? $"as the covariates {(isWald ? "hardly predict" : "predict")} the instrument (L = "
                    + $"{Digits.Fixed(l, 1)}, {limit})"
            : model.Spec.Compliers != ComplierWeights.Auto ? "as compliers= asks"
            : model.Spec.Method == ScoreMethod.Ips ? "as se=paper asks"
            : $"the default for method={model.Spec.Method.Word()}";
        return $"{(isWald ? "Wald" : "Kappa")} weights, {reason}.";
    }
}
