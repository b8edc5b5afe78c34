using Ips.Runtime.Effects;
using Ips.Runtime.Effects.Statistics;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Cli;

/// <summary>
/// A small study's run is mostly .NET loading types and compiling. So while the first core reads the command line,
/// the script and the file, a second one loads what comes next, by fitting a toy sample. Nothing is kept of it.
/// </summary>
internal static class WarmUp
{
    private const int Rows = 48;

    public static void Start(string[] arguments)
    {
        if (arguments is ["run" or "fit" or "serve" or "repl", ..] && Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    public static void Run()
    {
        var compute = new Compute(1, default);
        double[] x = Vectors.Build(Rows, row => Math.Sin(row)),
            y = Vectors.Build(Rows, row => Math.Cos(row));
        int[] arms = Array.ConvertAll(Vectors.Indices(Rows), row => row % 2);
        var sample = new Sample(
            Matrix.FromColumns(Rows, [Vectors.Filled(Rows, 1), x]),
            ["(Intercept)", "x"],
            arms,
            null,
            new SamplingDesign(Vectors.Filled(Rows, 1.0 / Rows))
        );
        ScoreFit fit = ScoreFit.Of(sample, new ScoreOptions(), new KernelCache(), withErrors: true, compute);
        fit.StandardErrors(0, compute);
        var request = new EffectRequest(new Mean(), Population.Everyone, y, [double.NaN]);
        request.Run(request.Weighting(new ScoreWeights(fit), compute), new FitDetails(), new Repeater(), compute);

        Table table = new Table(Rows).With("d", arms).With("x", x).With("y", y);
        _ = Model.Fit(table, "d ~ x", new ComputeOptions { Threads = 1 }).Effect("ate(y)").ToString();
    }
}
