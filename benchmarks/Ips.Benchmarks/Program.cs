using System.Runtime.InteropServices;
using Ips.Benchmarks;
using Ips.Runtime.Numerics;

string[] parts = [.. args.Where(argument => !argument.StartsWith('-')).DefaultIfEmpty("speed")];
if (
    args.Except([
            "speed",
            "scale",
            "methods",
            "imputation",
            "reading",
            "accuracy",
            "memory",
            "sweep",
            "--full",
            "--scalar",
        ])
        .Any()
)
{
    Console.Error.WriteLine(
        "Usage: dotnet run -c Release --project benchmarks/Ips.Benchmarks -- [speed] [scale] [methods] [imputation] [reading] [accuracy] [memory] [sweep] [--full] [--scalar]"
    );
    Console.Error.WriteLine(
        "--full adds the peer's slow 401(k) fit, a million rows by method=kernel, and all of mice's copies. --scalar uses the scalar baseline even where R is installed."
    );
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {VectorLoops.Widest.Bits}-bit vectors, {RuntimeInformation.FrameworkDescription}, "
        + $"{RuntimeInformation.ProcessArchitecture}"
);
using var bench = new Bench();
foreach (string part in parts)
{
    Action run = part switch
    {
        "speed" => new Speed(bench, new Peer(args.Contains("--scalar")), args.Contains("--full")).Run,
        "scale" => new Scale(bench).Run,
        "methods" => new Methods(bench, args.Contains("--full")).Run,
        "imputation" => new Imputation(bench, args.Contains("--full")).Run,
        "reading" => new Reading(bench).Run,
        "accuracy" => Accuracy.Run,
        "sweep" => Sweep.Run,
        _ => Memory.Run,
    };
    Console.WriteLine();
    run();
}

return 0;
