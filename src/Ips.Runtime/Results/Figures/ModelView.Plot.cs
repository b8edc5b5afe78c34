using Ips.Lang.Diagnostics;
using Ips.Runtime.Design;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

internal sealed partial class ModelView
{
    /// <summary>The overlap plot. With several arms it shows each row's least probability, which is where overlap fails.</summary>
    public override Canvas Plot(string? title)
    {
        Arms arms = Frame.Instrument ?? Frame.Treatment;
        double Score(int row) =>
            HasSeveralArms
                ? Enumerable.Range(0, arms.Count).Min(arm => model.Score.Values.Probability(row, arm))
                : model.Scores[row];
        (string, double[], double[]) Arm(int arm, string name)
        {
            int[] rows = Vectors.Where(model.RowCount, i => arms.OfRow[i] == arm);
            return (
                $"{name} ({Wording.Count(rows.Length, "row")})",
                Array.ConvertAll(rows, Score),
                Vectors.Take(Frame.Mass, rows)
            );
        }

        if (HasSeveralArms)
        {
            return OverlapPlot.Of(
                title,
                $"Least probability of any arm of {arms.Name}, model {model.Label}",
                [.. arms.Labels.Select((label, arm) => Arm(arm, label))]
            );
        }

        (string one, string zero) = Frame.Instrument is null ? ("treated", "control") : ("assigned", "not assigned");
        return OverlapPlot.Of(title, $"Score of {arms.Name}, model {model.Label}", [Arm(1, one), Arm(0, zero)]);
    }
}
