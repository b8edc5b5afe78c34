using System.Collections.Concurrent;
using System.Diagnostics;
using System.Dynamic;
using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;

namespace Ips.Tests.Scripting;

/// <summary>The engine as a .NET program uses it, with no script.</summary>
public sealed class HostApiTests : IDisposable
{
    private static readonly Table Cohort = Runs.Cohort;
    private static readonly string CohortFile = Places.InRepository("tests/cases/data/cohort.csv");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_table_is_read_from_a_stream_that_cannot_seek()
    {
        using var packed = new MemoryStream();
        using (
            var writer = new System.IO.Compression.DeflateStream(
                packed,
                System.IO.Compression.CompressionLevel.Fastest,
                leaveOpen: true
            )
        )
        {
            writer.Write(File.ReadAllBytes(CohortFile));
        }

        packed.Position = 0;
        using var stream = new System.IO.Compression.DeflateStream(
            packed,
            System.IO.Compression.CompressionMode.Decompress
        );
        Assert.Equal(Cohort["later"], Table.FromStream(stream)["later"]);
    }

    [Fact]
    public void Dictionaries_give_a_column_for_each_key()
    {
        IDictionary<string, object?> first = new ExpandoObject(),
            second = new ExpandoObject();
        (first["x"], first["g"], second["x"]) = (1.5, "a", 2);
        Table[] tables =
        [
            Table.FromRecords([(ExpandoObject)first, (ExpandoObject)second]),
            Table.FromRecords<object>([first, second]),
            Table.FromRecords([
                new System.Collections.Hashtable { ["x"] = 1.5, ["g"] = "a" },
                new System.Collections.Hashtable { ["x"] = 2, ["g"] = DBNull.Value },
            ]),
            Table.FromRecords(
                System.Text.Json.JsonSerializer.Deserialize<List<Dictionary<string, object>>>(
                    """[{"x": 1.5, "g": "a"}, {"x": 2, "g": null}]"""
                )!
            ),
            Table.FromRecords<object>([new { x = 1.5, g = "a" }, new { x = 2 }]),
        ];
        Assert.All(tables, table =>
        {
            Assert.Equal(["g", "x"], table.ColumnNames.Order());
            Assert.Equal([1.5, 2], table["x"]);
            Assert.Equal(["a", null], table.Text("g"));
        });
        Assert.Equal([3], Table.FromRecords([new Dictionary<string, double> { ["x"] = 3 }])["x"]);
    }

    [Fact]
    public async Task Async_work_reports_progress_and_can_be_cancelled()
    {
        var spec = ModelSpec.Of("d", "x1", "x2");
        var steps = new Listener(_ => { });
        Assert.Equal(Model.Fit(Cohort, spec).Scores, (await Model.FitAsync(Cohort, spec, progress: steps)).Scores);
        Assert.StartsWith("model", steps.Heard.First().Step, StringComparison.Ordinal);

        using var stop = new CancellationTokenSource();
        Script endless = Script.Compile(
            "simulate s | reps=10000000 {\ndata rows(50)\nlet d = uniform() < 0.5\nmodel m = d ~ 1 | method=mle\neffect e = ate(row()) using m | truth=0\n}"
        );
        Task<RunResult> run = endless.RunAsync(progress: new Listener(_ => stop.Cancel()), cancellation: stop.Token);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
    }

    [Fact]
    public void A_covariance_gives_the_error_of_a_difference()
    {
        static double OfGap(double[,] covariance, int a, int b) =>
            Math.Sqrt(covariance[a, a] + covariance[b, b] - 2 * covariance[a, b]);

        Model model = Model.Fit(Cohort, "d ~ x1 + x2 | method=mle, cluster=school");
        Model shifted = Model.Fit(Cohort, "d ~ x1 + I(x1 + x2) | method=mle, cluster=school");
        Runs.Near(shifted.Coefficients["x1"].StandardError, OfGap(model.Covariance(), 1, 2), 1e-8);
        Runs.Near(
            model.Effect("ate(y > 10 & y <= 13)").Find().StandardError,
            OfGap(model.Effect("dte(y) | at=[10, 13]").Covariance(), 0, 1),
            1e-8
        );
        Runs.Near(
            model.Regress("y ~ d + I(d + x3)").Find("d").StandardError,
            OfGap(model.Regress("y ~ d + x3").Covariance(), 1, 2),
            1e-8
        );
        Effect ratios = model.Effect("ate(ill) | contrast=ratio, by=site, bootstrap=20");
        Runs.Near(ratios.Estimates[2].StandardError, Math.Sqrt(ratios.Covariance()[2, 2]), 1e-10);
    }

    [Fact]
    public void A_typed_query_gives_what_its_text_does()
    {
        Model model = Model.Fit(Cohort, "d ~ x1 + x2"),
            local = Model.Fit(Cohort, "took ~ x1 | instrument=offer");
        void Same(Model by, string text, EffectQuery query) =>
            Assert.Equal(
                by.Effect(text).Estimates.Select(one => one.Upper),
                by.Estimate(query).Estimates.Select(one => one.Upper)
            );

        Same(
            model,
            "att(ill) | contrast=odds_ratio, by=site, adjust=x3, family=binomial, trim=0.05",
            new("ill")
            {
                Among = ScoreTarget.Treated,
                Contrast = EffectContrast.OddsRatio,
                By = "site",
                Adjust = "x3",
                Family = OutcomeFamily.Binomial,
                Trim = 0.05,
            }
        );
        Same(
            model,
            "rmst(days, died) | at=[10, 20], among=overlap, band=uniform, seed=3",
            new("days")
            {
                Statistic = EffectStatistic.Rmst,
                Event = "died",
                At = [10, 20],
                Among = ScoreTarget.Overlap,
                UniformBand = true,
                Seed = 3,
            }
        );
        Same(
            local,
            "lqte(later) | observed=x3, level=0.9, bootstrap=4",
            new("later")
            {
                Statistic = EffectStatistic.Quantile,
                Observed = "x3",
                Level = 0.9,
                Bootstrap = 4,
            }
        );
        Assert.Throws<IpsException>(() => model.Estimate(new EffectQuery("y") { Adjust = "x3, trim=0.1" }));
    }

    [Fact]
    public void A_model_s_rows_map_to_the_table_that_was_passed_in()
    {
        Table some = Cohort.Where(row => row % 3 == 1);
        Model model = Model.Fit(some, "d ~ later | subset=x1 > -1");
        Assert.InRange(model.RowCount, 50, some.RowCount - 20);
        Runs.Near(model.Scores, model.TableRows.Select(row => model.Predict(some)[row]), 1e-12);
        Assert.Equal(Enumerable.Range(0, some.RowCount), Model.Fit(some, "d ~ x1").TableRows);
    }

    [Fact]
    public void Results_are_saved_and_plotted_with_no_script()
    {
        Model model = Model.Fit(Cohort, "d ~ x1 + x2");
        Effect effect = model.Effect("qte(y)");
        effect.Save(scratch.PathOf("a \"b\", c.csv"));
        effect.Plot(scratch.PathOf("e.svg"), "title=\"Gains\"");
        model.Plot(scratch.PathOf("m.svg"), "kind=distribution, terms=x3");
        model.Save(scratch.PathOf("m.ipsmodel"));
        Assert.Equal(
            effect.Estimates.Select(one => one.Estimate),
            Table.Read(scratch.PathOf("a \"b\", c.csv"))["estimate"]
        );
        Assert.Contains("Gains", File.ReadAllText(scratch.PathOf("e.svg")), StringComparison.Ordinal);
        Assert.Contains("x3", File.ReadAllText(scratch.PathOf("m.svg")), StringComparison.Ordinal);
        Assert.Equal(model.Spec, StoredModel.Load(scratch.PathOf("m.ipsmodel")).Spec);
        Assert.Throws<IpsException>(() => effect.Save(scratch.PathOf("e.ipsmodel")));
        Assert.Contains(
            "a comma",
            Assert.Throws<IpsException>(() => effect.Save(scratch.PathOf("e.md"), "digits=2\nshow result")).Message,
            StringComparison.Ordinal
        );
        Assert.Throws<IpsException>(() => model.Test(draws: 9).Plot(scratch.PathOf("t.svg")));
    }

    [Fact]
    public async Task The_sample_service_scores_requests_side_by_side()
    {
        string folder = Path.GetRelativePath(Places.InRepository("tests/Ips.Tests"), AppContext.BaseDirectory);
        string[] arguments =
        [
            Places.InRepository($"samples/Service/{folder}/Service.dll"),
            "--urls",
            "http://127.0.0.1:0",
            "--data",
            CohortFile,
            "--formula",
            "d ~ x1 + site",
        ];
        using Process service = Process.Start(
            new ProcessStartInfo("dotnet", arguments)
            {
                RedirectStandardOutput = true,
                Environment = { ["Logging__LogLevel__Microsoft.AspNetCore"] = "Warning" },
            }
        )!;
        try
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
            Match address = Match.Empty;
            while (!address.Success)
            {
                address = Regex.Match(
                    await service.StandardOutput.ReadLineAsync(limit.Token) ?? throw new EndOfStreamException(),
                    @"http://127\.0\.0\.1:\d+"
                );
            }

            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
            {
                BaseAddress = new Uri(address.Value),
            };
            async Task<double> Score(int row)
            {
                using HttpResponseMessage reply = await client.PostAsJsonAsync(
                    "/scores",
                    new[] { new { x1 = Cohort["x1"][row], site = Cohort.Text("site")[row] } }
                );
                return (await reply.Content.ReadFromJsonAsync<double[]>())![0];
            }

            Runs.Near(
                Model.Fit(Cohort, "d ~ x1 + site").Scores.Take(64),
                await Task.WhenAll(Enumerable.Range(0, 64).Select(Score)),
                1e-12
            );
            using HttpResponseMessage refusal = await client.PostAsJsonAsync(
                "/scores",
                new[] { new { x1 = 0, site = "moon" } }
            );
            Assert.Equal(HttpStatusCode.BadRequest, refusal.StatusCode);
            Assert.Contains("moon", await refusal.Content.ReadAsStringAsync(), StringComparison.Ordinal);
        }
        finally
        {
            service.Kill();
        }
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it hears at once.</summary>
    private sealed class Listener(Action<WorkProgress> then) : IProgress<WorkProgress>
    {
        public ConcurrentQueue<WorkProgress> Heard { get; } = [];

        public void Report(WorkProgress value)
        {
            Heard.Enqueue(value);
            then(value);
        }
    }
}
