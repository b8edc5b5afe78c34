using System.Globalization;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;
using Ips.Tests.Support;

namespace Ips.Benchmarks;

/// <summary>What we are timed against: R's IPS package if it is installed, and otherwise our optimiser on kernels in plain scalar loops.</summary>
internal sealed class Peer(bool scalar)
{
    private readonly string? version = scalar
        ? null
        : Bench.Execute("Rscript", ["-e", "cat(format(packageVersion('IPS')), 'with', extSoftVersion()[['BLAS']])"]);

    public string Name =>
        version is null
            ? "a plain scalar baseline on one thread (R's IPS package is not in use)"
            : $"R's IPS {version}";

    public (double Seconds, double Estimate) Fit(string weight, string file, int runs)
    {
        if (version is not null)
        {
            double[] printed = RunR(weight, file, $"{runs}");
            return (printed[0], printed[1]);
        }

        Table table = Table.Read(file);
        var compute = new Compute(1, default);
        double estimate = 0;
        double seconds = Bench.Median(runs, () =>
        {
            Sample sample = new ModelPlan(
                "m",
                ModelSpec.Parse("d ~ . - y"),
                new Scope { Table = table },
                new Workspace(compute)
            ).Sample;
            ScoreFit fit = ScoreFit.Of(
                sample,
                new ScoreOptions { Weight = new PlainWeight(weight), Exact = true },
                new KernelCache(),
                withErrors: true,
                compute
            );
            var request = new EffectRequest(
                Estimand.All[0].Statistic,
                Population.Everyone,
                [.. table["y"]],
                [double.NaN]
            );
            estimate = request
                .Run(ArmWeighting.Of(new ScoreWeights(fit), compute), new FitDetails(), new Repeater(), compute)
                .Rows[0]
                .Value;
        });
        return (seconds, estimate);
    }

    /// <summary>The GFlop/s of a 5,000 × 5,000 matrix times 60 columns.</summary>
    public double ProductRate(Matrix square, Matrix thin) =>
        version is not null
            ? RunR("product")[0]
            : 2.0
                * square.Rows
                * square.Columns
                * thin.Columns
                / Bench.Seconds(() => PlainWeight.Multiply(square, thin))
                / 1e9;

    private static double[] RunR(params string[] arguments) =>
        Array.ConvertAll(
            (
                Bench.Execute("Rscript", [Path.Combine(AppContext.BaseDirectory, "peer.R"), .. arguments])
                ?? throw new InvalidOperationException("peer.R failed.")
            )
                .Trim()
                .Split('\n')[^1]
                .Split(' '),
            number => double.Parse(number, CultureInfo.InvariantCulture)
        );
}
