using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>A fit and its ATE, ours beside the peer's, in one run.</summary>
internal sealed class Speed(Bench bench, Peer peer, bool full)
{
    public void Run()
    {
        Console.WriteLine($"The peer is {peer.Name}.\n");
        Header("work", "peer (s)", "ips (s)", "ratio", "target", "ATE: peer, ips");
        string small = bench.Simulate(500, 4);
        Warm("exp", small, 10);
        Warm("ind", small, 10);
        Warm("proj", small, 20);
        Whole("exp, n = 5,000, 10 covariates", "exp", "", bench.Simulate(5000, 10), 15);
        Whole("ind, n = 5,000, 4 covariates", "ind", "", bench.Simulate(5000, 4), 10);
        Whole("proj, n = 2,000, 10 covariates", "proj", ", exact=true", bench.Simulate(2000, 10), 20);
        if (PensionDesign() is { } pension)
        {
            Whole("401(k), exp", "exp", ", exact=true", pension, 100, withPeer: full);
        }

        Product();
    }

    private static void Compare(
        string work,
        (double Seconds, double Estimate)? theirs,
        double seconds,
        double estimate,
        int target
    ) =>
        Row(
            work,
            theirs is null ? "not run" : Short(theirs.Value.Seconds),
            Short(seconds),
            theirs is null ? "" : $"{Short(theirs.Value.Seconds / seconds)}×",
            $"{target}×",
            $"{(theirs is null ? "" : Short(theirs.Value.Estimate) + ", ")}{Short(estimate)}"
        );

    private void Warm(string weight, string file, int target)
    {
        Table table = Table.Read(file);
        double estimate = 0;
        void Work() =>
            estimate = Model.Fit(table, $"d ~ . - y | weight={weight}").Effect("ate(y)").Estimates[0].Estimate;
        for (double spent = 0; spent < 3; )
        {
            spent += Seconds(Work);
        }

        double seconds = Median(101, Work);
        Compare($"{weight}, n = 500, 4 covariates, warm", peer.Fit(weight, file, 11), seconds, estimate, target);
    }

    private void Whole(string work, string weight, string more, string file, int target, bool withPeer = true)
    {
        var ours = bench.Fit(file, $"weight={weight}{more}", 5);
        Compare(
            $"{work} ({ours.Path}{(ours.Seconds > 1 ? $", {Short(ours.Gigabytes)} GB" : "")})",
            withPeer ? peer.Fit(weight, file, 1) : null,
            ours.Seconds,
            ours.Estimate,
            target
        );
    }

    private void Product()
    {
        var compute = new Compute(Environment.ProcessorCount, default);
        Matrix square = Matrix.Build(5000, 5000, (i, j) => 1.0 / (1 + i + j)),
            thin = square.ColumnRange(0, 60);
        var kernel = new DenseKernel(
            square.Rows,
            (block, first) => block.Clear().Add(square.ColumnRange(first, block.Columns).RowRange(0, block.Rows)),
            compute
        );
        double ours =
            2.0
            * square.Rows
            * square.Columns
            * thin.Columns
            / Enumerable.Range(0, 10).Min(_ => Seconds(() => kernel.Multiply(thin, compute)))
            / 1e9;
        double theirs = peer.ProductRate(square, thin);
        Row(
            "kernel product, 5,000² × 60",
            $"{Short(theirs)} GFlop/s",
            $"{Short(ours)} GFlop/s",
            $"{Short(100 * ours / theirs)}%",
            "60%",
            ""
        );
    }

    /// <summary>The 401(k) study's 60 columns as a file, so that both programs get the same numbers.</summary>
    private string? PensionDesign()
    {
        if (Study.Pension.Run("method=mle") is not { } run)
        {
            Console.Error.WriteLine("../shared/data/pension.csv is absent, so the 401(k) row is left out.");
            return null;
        }

        Matrix design = run.Get<Model>("m").Score.Sample.Design.Whole;
        Table table = Enumerable
            .Range(1, design.Columns - 1)
            .Aggregate(new Table(design.Rows).With("d", run.Data!["e401"]).With("y", run.Data["net_tfa"]), (so, j) =>
                so.With($"x{j}", design.Column(j).ToArray())
            );
        AtomicFile.WriteText(bench.PathOf("pension.csv"), writer => CsvFormat.Write(table, writer, default));
        return bench.PathOf("pension.csv");
    }
}
