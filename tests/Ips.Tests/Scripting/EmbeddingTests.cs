using System.Data;

namespace Ips.Tests.Scripting;

public sealed class EmbeddingTests
{
    [Fact]
    public async Task Eight_concurrent_runs_give_what_they_give_alone()
    {
        Script script = Script.Compile(
            "param k = 1\ndata study\nlet v = k * y + normal()\nmodel m = d ~ x1 + x2\neffect e = ate(v) using m | bootstrap=5\ncsharp { static int calls; "
                + "Print(++calls + Data.RowCount + e[\"m\"].Estimate); }",
            new ScriptOptions { AllowCSharp = true }
        );
        string Run(int i) =>
            Runs.Succeeded(
                    script.Run(
                        new RunOptions
                        {
                            Tables = new Dictionary<string, Table>
                            {
                                ["study"] = Runs.Smooth.Where(row => row % 8 != i),
                            },
                            Parameters = new Dictionary<string, object> { ["k"] = i + 1 },
                        }
                    )
                )
                .ToJson();
        string[] together = await Task.WhenAll(
            Enumerable.Range(0, 8).Select(i => Task.Factory.StartNew(() => Run(i), TaskCreationOptions.LongRunning))
        );
        Assert.Equal(Enumerable.Range(0, 8).Select(Run), together);
        Assert.Equal(8, together.Distinct().Count());
    }

    [Fact]
    public void Cancelling_stops_a_fit_and_the_script_runs_again()
    {
        Script script = Script.Compile(
            "param n = 6000\ndata rows(n)\nlet x = normal()\nlet z = normal()\nlet d = logistic(x) > uniform()\nmodel m = d ~ x + z | weight=proj, exact=true"
        );
        using var source = new CancellationTokenSource();
        double reached = 0;
        void Watch(string step, double done)
        {
            if (step.EndsWith("kernel", StringComparison.Ordinal))
            {
                reached = done;
                source.Cancel();
            }
        }

        Assert.ThrowsAny<OperationCanceledException>(() =>
            script.Run(new RunOptions { Cancellation = source.Token, Progress = Watch })
        );
        Assert.InRange(reached, 0, 0.01);
        Assert.True(
            script
                .Run(new RunOptions { Parameters = new Dictionary<string, object> { ["n"] = 100 } })
                .Get<Model>("m")
                .Converged
        );
    }

    [Fact]
    public void A_model_outlives_its_run_s_cancellation()
    {
        using var source = new CancellationTokenSource();
        Model model = Runs.Ok("model m = d ~ x1", options: new RunOptions { Cancellation = source.Token })
            .Get<Model>("m");
        source.Cancel();
        Assert.True(model.Effect("ate(y)")["m"].StandardError > 0);
    }

    [Fact]
    public void Tables_come_from_records_and_readers()
    {
        using var source = new DataTable
        {
            Columns =
            {
                { "Age", typeof(int) },
                { "Town", typeof(string) },
                { "Treated", typeof(bool) },
            },
            Rows = { { 30, "a", true }, { DBNull.Value, DBNull.Value, false } },
        };
        using IDataReader reader = source.CreateDataReader();
        Assert.All(
            [Table.FromReader(reader), Table.FromRecords([new Person(30, "a", true), new Person(null, null, false)])],
            table =>
            {
                Assert.Equal([30, double.NaN], table["Age"]);
                Assert.Equal(["a", null], table.Text("Town"));
                Assert.Equal([1, 0], table["Treated"]);
            }
        );
    }

    [Fact]
    public void Predictions_use_the_levels_and_transforms_of_the_fit()
    {
        Table table = Runs.Smooth.With(
            "g",
            Runs.Smooth["x3"]
                .Select(x =>
                    x < -0.5 ? "a"
                    : x < 0.5 ? "b"
                    : "c"
                )
        );
        Model model = Model.Fit(table, "d ~ poly(x1, 2) + scale(x2) * g + I(x4 - mean(x4))");
        Runs.Near([model.Scores[7], model.Scores[3]], model.Predict(table.Pick([7, 3])), 1e-12);
        Assert.Equal([true, false], model.Predict(table.Pick([7, 3]).With("x1", [double.NaN, 1])).Select(double.IsNaN));
        Assert.Contains(
            "'new'",
            Assert.Throws<IpsException>(() => model.Predict(table.Pick([7]).With("g", ["new"]))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_host_adds_functions_and_objects()
    {
        List<double> seen = [];
        var script = new ScriptOptions
        {
            AllowCSharp = true,
            Functions = new Dictionary<string, Func<double[], double>> { ["hypot"] = x => double.Hypot(x[0], x[1]) },
            Objects = new Dictionary<string, Type> { ["seen"] = typeof(List<double>) },
        };
        Runs.Ok(
            "let h = hypot(3, 4)\ncsharp { seen.Add(Data[\"h\"][0]); }",
            script: script,
            options: new RunOptions { Objects = new Dictionary<string, object> { ["seen"] = seen } }
        );
        Assert.Equal([5], seen);
        Assert.Contains("RunOptions.Objects", Runs.Error("", script: script).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CSharp_is_off_unless_the_host_turns_it_on() =>
        Assert.Contains(
            "turned off",
            Assert.Single(Script.Compile("csharp { Print(1); }").Diagnostics).Message,
            StringComparison.Ordinal
        );

    [SkippableTheory]
    [InlineData("data \"../secret.csv\"")]
    [InlineData("data \"../inside-not/secret.csv\"")]
    [InlineData("data \"file-link.csv\"")]
    [InlineData("data \"folder-link/secret.csv\"")]
    [InlineData("data \"absent/../folder-link/../secret.csv\"")]
    [InlineData("save data | to=\"folder-link/new.csv\"")]
    [InlineData("save data | to=\"dangling.csv\"")]
    [InlineData("report \"../r.html\"")]
    public void A_confined_script_cannot_leave_its_folder(string statement)
    {
        Skip.If(OperatingSystem.IsWindows(), "Making links needs a privilege on Windows.");
        using var scratch = new Scratch();
        string inside = Path.GetDirectoryName(scratch.Write("inside/own.csv", "x\n1\n"))!;
        File.CreateSymbolicLink(Path.Combine(inside, "file-link.csv"), scratch.Write("secret.csv", "x\n1\n"));
        File.CreateSymbolicLink(Path.Combine(inside, "dangling.csv"), "../new.csv");
        Directory.CreateSymbolicLink(
            Path.Combine(inside, "folder-link"),
            Path.GetDirectoryName(scratch.Write("inside-not/secret.csv", "x\n1\n"))!
        );
        var confined = new ScriptOptions { Folder = inside, Files = FilePolicy.Within(inside) };
        Assert.Contains(
            "outside the folder",
            Runs.Error(statement, script: confined).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "turned off",
            Runs.Error("data \"own.csv\"", script: confined with { Files = FilePolicy.None }).Message,
            StringComparison.Ordinal
        );
        Assert.Equal(1, Runs.Ok("data \"own.csv\"", script: confined).Data!.RowCount);
    }

    [Fact]
    public void A_check_finds_several_errors_and_fits_and_writes_nothing()
    {
        using var scratch = new Scratch();
        RunResult result = Script
            .Compile(
                "data study\nmodel a = d ~ x9\nmodel b = d ~ x1\neffect e = ate(yy) using a, b\nsave b | to=\"b.csv\"\nplot b | to=\"b.gif\"\neffect l = "
                    + "late(y) using b",
                new ScriptOptions { Folder = scratch.Folder }
            )
            .Check(new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Runs.Smooth } });
        Assert.Equal([2, 4, 6, 7], result.Errors.Select(error => error.Line));
        Assert.Empty(result.Results);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    private sealed record Person(int? Age, string? Town, bool Treated);
}
