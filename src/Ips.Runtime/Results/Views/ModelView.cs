using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Views;

internal sealed class ModelView(Model model) : View
{
    private ModelFrame Frame => model.Plan.Frame;

    private ScoreOptions Options => model.Score.Options;

    private string Title => $"model {model.Label}: {Wording.Shorten(model.Spec.ToString(), 300)}";

    private int Degrees => model.Score.Solution.SpareMoments;

    private double HansenJ => Degrees > 0 ? model.RowCount * model.Objective : double.NaN;

    /// <summary>The weight matrix is the moments' covariance only for independent rows with equal weights.</summary>
    private double HansenP =>
        Degrees > 0 && Frame.ClusterOfRow is null && Frame.Mass.Min() == Frame.Mass.Max()
            ? Descriptive.ChiSquaredTail(HansenJ, Degrees)
            : double.NaN;

    public override IEnumerable<Grid> Summary() => [new(Title) { Notes = [.. Facts()] }];

    public override IEnumerable<Grid> Full() => [CoefficientGrid(Title, Facts())];

    public override IEnumerable<Grid> Saved() => Full();

    public Grid CoefficientGrid(string title, IEnumerable<string> notes) =>
        new(title)
        {
            Header = ["term", "estimate", "std. error", "p-value"],
            Rows = [.. model.Coefficients.Select(Row)],
            Notes =
            [
                .. model.Score.SeparatingDirections.Count > 0
                    ? notes.Prepend($"{Digits.None}: no finite value, for a kind of row that is found in one arm only.")
                    : notes,
            ],
        };

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [
            (
                "models",
                new Fields
                {
                    ["name"] = model.Name,
                    ["formula"] = model.Spec.ToString(),
                    ["method"] = Options.Method,
                    ["weight"] = Options.Method == "ips" ? Options.Weight.Name : null,
                    ["link"] = Options.Link.Name,
                    ["n"] = model.RowCount,
                    ["dropped"] = Frame.Dropped,
                    ["converged"] = model.Converged,
                    ["iterations"] = model.Iterations,
                    ["objective"] = model.Objective,
                    ["approximation"] = model.Approximation,
                    ["hansen_j"] = HansenJ,
                    ["hansen_df"] = Degrees > 0 ? Degrees : null,
                    ["hansen_p"] = HansenP,
                    ["complier_share"] = model.ComplierShare,
                    ["coefficients"] = model
                        .Coefficients.Select(one => new Fields
                        {
                            ["term"] = one.Term,
                            ["estimate"] = one.Estimate,
                            ["se"] = one.StandardError,
                        })
                        .ToList(),
                }
            ),
        ];

    public override Table Sheet()
    {
        Table sheet = new Table(model.RowCount)
            .With("row", model.Rows)
            .With("score", model.Scores)
            .With("weight", model.Weights);
        return model.Converged ? sheet : sheet.With("converged", new bool[model.RowCount]);
    }

    public Canvas Overlap(string? title)
    {
        Arms arms = Frame.Instrument ?? Frame.Treatment;
        (string, double[], double[]) Arm(bool arm, string name)
        {
            int[] rows = Vectors.Where(model.RowCount, i => arms.Has[i] == arm);
            return (
                $"{name} ({Wording.Count(rows.Length, "row")})",
                Array.ConvertAll(rows, i => model.Scores[i]),
                Vectors.Take(Frame.Mass, rows)
            );
        }

        bool local = Frame.Instrument is not null;
        return OverlapPlot.Of(
            title,
            $"Score of {arms.Name}, model {model.Label}",
            [Arm(true, local ? "assigned" : "treated"), Arm(false, local ? "not assigned" : "control")]
        );
    }

    private static string[] Row(Coefficient one)
    {
        int decimals = Digits.For(one.StandardError);
        double p = Descriptive.NormalP(one.Estimate, one.StandardError);
        return
        [
            one.Term,
            Digits.Fixed(one.Estimate, decimals),
            Digits.Fixed(one.StandardError, decimals),
            Digits.Probability(p),
        ];
    }

    private static string Describe(Arms arms, string role) =>
        $"{Wording.Count(arms.Has.Count(has => has))} {role} ({arms.Name} = {arms.Label})";

    private IEnumerable<string> Facts()
    {
        string?[] rows =
        [
            Wording.Count(model.RowCount, "row"),
            Describe(Frame.Treatment, "treated"),
            Frame.Instrument is null ? null : Describe(Frame.Instrument, "assigned"),
            Frame.ClusterOfRow is null ? null : Wording.Count(Frame.WeightedClusters, "cluster"),
            Wording.Count(model.Coefficients.Count, "column"),
        ];
        yield return $"{string.Join(", ", rows.OfType<string>())}."
            + (
                Frame.Dropped > 0
                    ? $" Dropped {Wording.Count(Frame.Dropped, "row")} for missing values: {Frame.DroppedByColumn}."
                    : ""
            );
        yield return $"{Method()}. {(model.Converged ? "Converged in" : "NOT CONVERGED after")} {Wording.Count(model.Iterations, "step")}{Reached()}. "
            + $"Scores {Digits.Fixed(model.Scores.Min(), 3)} to {Digits.Fixed(model.Scores.Max(), 3)}.";
        if (Degrees > 0)
        {
            yield return $"Hansen's J = {Digits.Fixed(HansenJ, 2)} on {Wording.Count(Degrees, "degree")} of freedom"
                + (
                    double.IsNaN(HansenP)
                        ? "; it has no p-value with sampling weights or clusters."
                        : $", {Digits.PValue(HansenP)}."
                );
        }

        if (model.FirstStage is { } stage)
        {
            yield return $"Share of compliers {Digits.Fixed(stage.Estimate, 3)} (std. error {Digits.Fixed(stage.StandardError, 3)}).";
        }
    }

    private string Method() =>
        Options.Method switch
        {
            "ips" =>
                $"{(Frame.Instrument is null ? "IPS" : "Local IPS")}, {Options.Link.Name}, {Options.Weight.Name} kernel "
                    + $"({(model.Approximation is null ? "exact" : $"approximate, {model.Approximation}")})",
            "mle" => $"Maximum likelihood, {Options.Link.Name}",
            _ => $"CBPS, {Options.Link.Name}, {(Options.Method == "cbps" ? "just identified" : "over-identified")}",
        };

    private string Reached() => Options.Method == "ips" ? $", Q = {Digits.Scientific(model.Objective)}" : "";
}
