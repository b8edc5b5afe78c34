using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace Ips.Tests.Support;

internal sealed record Finished(int Exit, string Output, string Errors);

/// <summary>A child process, by default the program as it is built beside the tests.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Hung = TimeSpan.FromMinutes(5);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly ConcurrentQueue<string> errors = [];

    public Child(
        string folder,
        IEnumerable<string> arguments,
        string input = "",
        IReadOnlyDictionary<string, string>? environment = null,
        string? program = null
    )
    {
        var start = new ProcessStartInfo(
            program ?? Host,
            program is null ? arguments.Prepend(Path.Combine(AppContext.BaseDirectory, "ips.dll")) : arguments
        )
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            Environment =
            {
                ["IPS_CACHE"] = Path.Combine(folder, "cache"),

                // A child ends too soon to repay the optimising of most methods.
                ["DOTNET_TC_CallCountThreshold"] = "2000",
            },
        };
        environment?.ToList().ForEach(pair => start.Environment[pair.Key] = pair.Value);
        process = Process.Start(start)!;
        output = process.StandardOutput.ReadToEndAsync();
        process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        using StreamWriter pipe = process.StandardInput;
        pipe.Write(input);
    }

    public static string Host { get; } =
        Path.GetFullPath(
            Path.Combine(
                Path.GetDirectoryName(typeof(object).Assembly.Location)!,
                "..",
                "..",
                "..",
                OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet"
            )
        );

    public string ErrorsSoFar => string.Join('\n', errors);

    public static Finished Run(Scratch scratch, params string[] arguments)
    {
        using var cli = new Child(scratch.Folder, arguments);
        return cli.Wait();
    }

    /// <summary>Waits for something that another process will do. The limit only keeps a broken test from hanging.</summary>
    public static void Until(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            Assert.True(clock.Elapsed < Hung, "It never happened.");
        }
    }

    /// <summary>A background job ignores Ctrl-C, and so do all its children.</summary>
    public static void SkipUnlessInterruptible() =>
        Skip.If(
            !OperatingSystem.IsLinux()
                || (
                    Convert.ToUInt64(
                        File.ReadLines("/proc/self/status")
                            .First(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))[^16..],
                        16
                    ) & 2
                ) != 0,
            "This needs Linux, and a test process that does not ignore Ctrl-C."
        );

    public Finished Wait()
    {
        Assert.True(process.WaitForExit(Hung), "The process hangs.");
        process.WaitForExit();
        return new Finished(process.ExitCode, output.Result, ErrorsSoFar);
    }

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>What Ctrl-C sends.</summary>
    public void Interrupt()
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -INT {process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }
}
