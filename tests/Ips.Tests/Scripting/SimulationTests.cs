using System.Globalization;

namespace Ips.Tests.Scripting;

public sealed class SimulationTests
{
    private const string Draw =
        "data rows(n)\nlet x = normal()\nlet d = logistic(x) > uniform()\nlet y = d + x + normal()\n";

    [Fact]
    public void The_summary_is_that_of_the_repetitions_whatever_the_threads()
    {
        const string Script = $$"""
            param n = 100
            simulate s | reps=21, seed=3, baseline=logit {
                {{Draw}}
                model m = d ~ x
                model logit = d ~ x | method=mle
                effect e = ate(y) using m, logit | truth=1
                csharp { Print($"{e["m"].Estimate - 1} {e["m"].Upper - e["m"].Lower} {e["logit"].Estimate - 1}"); }
            }
            """;
        RunResult result = Runs.Ok(Script, options: new RunOptions { Threads = 3 });
        double[][] reps =
        [
            .. result.Output.Select(line =>
                Array.ConvertAll(line.Split(' '), cell => double.Parse(cell, CultureInfo.InvariantCulture))
            ),
        ];
        SimulationRow row = result.Get<Simulation>("s").Rows[0];
        Runs.Near(
            [
                reps.Average(r => r[0]),
                Math.Sqrt(reps.Average(r => r[0] * r[0])),
                reps.Select(r => r[1]).Order().ElementAt(10),
                reps.Count(r => Math.Abs(r[0]) <= r[1] / 2) / 21.0,
                reps.Sum(r => r[0] * r[0]) / reps.Sum(r => r[2] * r[2]),
            ],
            [row.Bias, row.Rmse, row.Length, row.Coverage, row.RelativeMse],
            1e-12
        );
        Assert.Equal(Runs.Ok(Script, options: new RunOptions { Threads = 1 }).ToJson(), result.ToJson());
        Assert.Empty(result.Json()["models"]!.AsArray());
    }

    [Fact]
    public void A_model_that_fails_is_counted_and_spares_the_others()
    {
        RunResult result = Runs.Ok(
            $"param n = 12\nsimulate s | reps=60 {{\n{Draw}model rich = d ~ poly(x, 4) | method=mle\nmodel bare = d ~ 1 | method=mle\neffect e = ate(y) "
                + $"using rich, bare | truth=1\n}}"
        );
        IReadOnlyList<SimulationRow> rows = result.Get<Simulation>("s").Rows;
        Assert.InRange(rows[0].Failed, 5, 55);
        Assert.Equal(0, rows[1].Failed);
        Assert.Contains(
            $"Failed in {rows[0].Failed} of the 60",
            result.Warning("draws-failed"),
            StringComparison.Ordinal
        );
        Assert.Equal(2, result.Warnings.Count(warning => warning.Code == "small-arm"));
    }

    [Theory]
    [InlineData("model m = d ~ z\neffect e = ate(y) using m | truth=1", "no column 'z'")]
    [InlineData("model m = d ~ x\neffect e = qte(y) using m | truth=[1, 2]", "3 estimates")]
    [InlineData("model m = d ~ x\neffect e = ate(y) using m", "truth=")]
    [InlineData("model m = d ~ x\ntest m\nsave m | to=\"m.csv\"", "inside simulate")]
    [InlineData("keep x > 100\nmodel m = d ~ x\ntest m", "Every repetition failed")]
    public void A_mistake_in_the_block_is_an_error(string statements, string words) =>
        Assert.Contains(
            words,
            Runs.Error($"param n = 50\nsimulate s | reps=4 {{\n{Draw}{statements}\n}}").Message,
            StringComparison.Ordinal
        );
}
