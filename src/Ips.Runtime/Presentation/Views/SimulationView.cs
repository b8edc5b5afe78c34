using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

internal sealed class SimulationView(Simulation simulation) : View
{
    private string Title =>
        $"simulate {simulation.Name}: {Wording.Count(simulation.Reps, "repetition")}, "
        + $"seed {Wording.Number(simulation.Seed)}";

    public override IEnumerable<Grid> Summary() =>
        new[] { simulation.Rows.Count > 0 ? Effects() : null, simulation.Tests.Count > 0 ? Tests() : null }
            .OfType<Grid>()
            .DefaultIfEmpty(new Grid(Title));

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [
            .. simulation.Rows.Select(row =>
                (
                    "simulations",
                    new Fields
                    {
                        ["name"] = simulation.Name,
                        ["effect"] = row.Effect,
                        ["model"] = row.Model,
                        ["at"] = row.At,
                        ["reps"] = simulation.Reps,
                        ["failed"] = row.Failed,
                        ["unconverged"] = row.Unconverged,
                        ["bias"] = row.Bias,
                        ["rmse"] = row.Rmse,
                        ["rel_mse"] = row.RelativeMse,
                        ["coverage"] = row.Coverage,
                        ["curve_coverage"] = row.CurveCoverage,
                        ["length"] = row.Length,
                        ["efficiency"] = row.Efficiency,
                        ["group"] = row.Group,
                        ["arm"] = row.Arm,
                        ["term"] = row.Term,
                    }
                )
            ),
            .. simulation.Tests.Select(test =>
                (
                    "rejections",
                    new Fields
                    {
                        ["name"] = simulation.Name,
                        ["model"] = test.Model,
                        ["reps"] = simulation.Reps,
                        ["failed"] = test.Failed,
                        ["ks"] = test.Ks,
                        ["cvm"] = test.Cvm,
                    }
                )
            ),
        ];

    private static string Curve(SimulationRow row) => $"{row.Effect} {row.Cell}".TrimEnd();

    private Grid Effects()
    {
        IReadOnlyList<SimulationRow> rows = simulation.Rows;
        bool relative = simulation.Baseline is not null;
        Dictionary<string, int> decimals = rows.GroupBy(row => row.Effect)
            .ToDictionary(effect => effect.Key, effect => Decimals ?? Digits.For(effect.Select(row => row.Rmse)));
        (string Name, bool Shown, Func<SimulationRow, string> Cell)[] all =
        [
            ("bias", true, row => Digits.Fixed(row.Bias, decimals[row.Effect])),
            ("RMSE", true, row => Digits.Fixed(row.Rmse, decimals[row.Effect])),
            ("rel. MSE", relative, row => Digits.Fixed(row.RelativeMse, 2)),
            ("coverage", true, row => Digits.Fixed(row.Coverage, 3)),
            ("length", true, row => Digits.Fixed(row.Length, decimals[row.Effect])),
            ("efficiency", relative, row => Digits.Fixed(row.Efficiency, 2)),
            ("failed", true, row => Wording.Count(row.Failed)),
            ("unconv.", true, row => Wording.Count(row.Unconverged)),
        ];
        var columns = Array.FindAll(all, column => column.Shown);
        static string Point(SimulationRow row) =>
            row.At is { } at ? $"{Curve(row)} {Wording.Number(at, 6)}" : Curve(row);
        return new Grid(Title)
        {
            Header = ["effect", "model", .. columns.Select(column => column.Name)],
            Labels = 2,
            Rows =
            [
                .. rows.Select(
                    (row, i) =>
                        (string[])
                            [
                                i > 0 && Point(rows[i - 1]) == Point(row) ? "" : Point(row),
                                row.Model,
                                .. columns.Select(column => column.Cell(row)),
                            ]
                ),
            ],
            Notes = [.. Notes()],
        };
    }

    private IEnumerable<string> Notes()
    {
        yield return "Length is the intervals' median. Failed repetitions are left out; unconverged ones are included.";
        if (simulation.Baseline is not null)
        {
            yield return $"Relative MSE and efficiency compare with {simulation.Baseline}.";
        }

        foreach (
            var curve in simulation.Rows.GroupBy(Curve).Where(effect => effect.DistinctBy(row => row.At).Count() > 1)
        )
        {
            IEnumerable<string> shares = curve
                .DistinctBy(row => row.Model)
                .Select(row => $"{row.Model} {Digits.Fixed(row.CurveCoverage, 3)}");
            yield return $"Coverage of all points of {curve.Key} at once: {string.Join(", ", shares)}.";
        }

        if (
            simulation.Rows.Any(row =>
                row.Failed == simulation.Reps
                || (simulation.Baseline is not null && !double.IsFinite(row.RelativeMse + row.Efficiency))
            )
        )
        {
            yield return $"{Digits.None}: every repetition failed, or the effect has no baseline to compare with.";
        }
    }

    private Grid Tests() =>
        new($"{Title}, specification tests")
        {
            Header = ["model", "KS", "CvM", "failed"],
            Rows =
            [
                .. simulation.Tests.Select(test =>
                    (string[])
                        [test.Model, Digits.Fixed(test.Ks, 3), Digits.Fixed(test.Cvm, 3), Wording.Count(test.Failed)]
                ),
            ],
            Notes =
            [
                "The share of repetitions that reject at the 5% level. Those that fail, or give no p-value, "
                    + "are left out.",
            ],
        };
}
