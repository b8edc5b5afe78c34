using Ips.Cli;

namespace Ips.Tests.CommandLine;

public sealed class LongRunTests
{
    [Fact]
    public void A_long_step_is_announced_once_and_early_and_then_logged()
    {
        List<(double At, string Line)> said = [];
        double now = 0;
        var log = new ProgressLog(line => said.Add((now, line)), () => now, isOnlySign: true);
        for (; now < 100; now++)
        {
            log.Report("bootstrap", now / 100);
        }

        Assert.Equal((4, "note: bootstrap: this will take about 2 min."), said[0]);
        Assert.Equal("progress: after 35 s, bootstrap, 35% done, 65 s left", said[1].Line);
        Assert.Equal(4, said.Count);
    }

    [Fact]
    public void A_short_step_says_nothing()
    {
        double now = 0;
        var log = new ProgressLog(Assert.Fail, () => now, isOnlySign: true);
        for (; now < 25; now++)
        {
            log.Report("bootstrap", now / 25);
        }
    }

    [Theory]
    [InlineData("ips", true)]
    [InlineData("entropy", true)]
    [InlineData("mle", false)]
    public void A_fit_of_thousands_of_columns_says_so_before_it_starts(string method, bool isLong)
    {
        const int Rows = 9000;
        Table table = new Table(Rows)
            .With("d", Enumerable.Range(0, Rows).Select(row => row % 2))
            .With("site", Enumerable.Range(0, Rows).Select(row => $"s{row / 4}"));
        using var stop = new CancellationTokenSource();
        var options = new ComputeOptions
        {
            Threads = 2,
            Cancellation = stop.Token,
            Progress = (step, _) =>
            {
                if (step.Contains("minutes or so", StringComparison.Ordinal))
                {
                    stop.Cancel();
                }
            },
        };
        Exception? ended = Record.Exception(() => Model.Fit(table, $"d ~ site | method={method}", options));
        Assert.Equal(isLong ? typeof(OperationCanceledException) : null, ended?.GetType());
    }

    [Fact]
    public void The_toy_fit_that_loads_the_engine_does_not_fail() => Assert.Null(Record.Exception(WarmUp.Run));
}
