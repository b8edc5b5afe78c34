using System.Runtime.InteropServices;
using Ips.Benchmarks;
using Ips.Runtime.Numerics;

bool full = args.Contains("--full");
var known = new Dictionary<string, Action<Bench>>
{
    ["speed"] = bench => new Speed(bench, new Peer(args.Contains("--scalar")), full).Run(),
    ["scale"] = bench => new Scale(bench).Run(),
    ["shapes"] = bench => new Shapes(bench, full).Run(),
    ["methods"] = bench => new Methods(bench, full).Run(),
    ["did"] = bench => new Staggered(bench).Run(),
    ["designs"] = bench => new Designs(bench).Run(),
    ["imputation"] = bench => new Imputation(bench, full).Run(),
    ["reading"] = bench => new Reading(bench).Run(),
    ["accuracy"] = _ => Accuracy.Run(),
    ["memory"] = _ => Memory.Run(),
    ["sweep"] = _ => Sweep.Run(),
    ["nulls"] = _ => Nulls.Run(),
};
if (args.Except([.. known.Keys, "--full", "--scalar"]).Any())
{
    Console.Error.WriteLine(
        $"""
        Usage: dotnet run -c Release --project benchmarks/Ips.Benchmarks -- [part ...] [--full] [--scalar]
        The parts are {string.Join(", ", known.Keys)}.
        --full adds the peer's slow 401(k) fit, a million rows by method=kernel, more runs of glm, and all of mice's copies.
        --scalar uses the scalar baseline even where R is installed.
        """
    );
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {VectorLoops.Widest.Bits}-bit vectors, {RuntimeInformation.FrameworkDescription}, "
        + $"{RuntimeInformation.ProcessArchitecture}"
);
using var shared = new Bench();
foreach (string part in args.Where(known.ContainsKey).DefaultIfEmpty("speed"))
{
    Console.WriteLine();
    known[part](shared);
}

return 0;
