namespace Ips.Tests.CommandLine;

/// <summary>Output that cannot be written, or that nobody reads.</summary>
public sealed class BrokenOutputTests
{
    [SkippableTheory]
    [InlineData("ips run s.ips --format json >/dev/full", "Cannot write to standard output. No space left")]
    [InlineData("ips run s.ips >/dev/full", "Cannot write to standard output. No space left")]
    [InlineData("ulimit -f 8; ips run s.ips", "big.csv. It would be larger than")]
    public void A_refused_write_names_its_cause(string command, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("s.ips", "data rows(5000)\nlet x = normal()\nsave data | to=\"big.csv\"\ndescribe");
        Finished run = Shell(scratch, command);
        Assert.Contains(message, run.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Exception", run.Errors, StringComparison.Ordinal);
        Assert.Equal(1, run.Exit);
        Assert.Empty(Directory.GetFiles(scratch.Folder, "*.tmp"));
    }

    [SkippableFact]
    public void The_server_stops_working_when_its_client_has_gone()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "requests",
            """
            {"protocol": 1, "do": "run", "text": "data rows(1)"}
            {"protocol": 1, "do": "run", "text": "data rows(1)\ncsharp { System.Threading.Thread.Sleep(600_000); }"}
            """
        );
        Finished run = Shell(scratch, "{ ips serve <requests; echo $? >status; } | head -n 1");
        Assert.Contains("\"errors\":[]", run.Output, StringComparison.Ordinal);
        Assert.Equal("130\n", File.ReadAllText(scratch.PathOf("status")));
    }

    private static Finished Shell(Scratch scratch, string command)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "This needs Linux.");
        Dictionary<string, string> environment = new()
        {
            ["HOST"] = Child.Host,
            ["PROGRAM"] = Path.Combine(AppContext.BaseDirectory, "ips.dll"),

            // Otherwise .NET keeps its compiled code in a file, to which ulimit -f applies.
            ["DOTNET_EnableWriteXorExecute"] = "0",
        };
        string script = $"ips() {{ \"$HOST\" \"$PROGRAM\" \"$@\"; }}; {command}";
        using var shell = new Child(scratch.Folder, ["-c", script], "", environment, "/bin/sh");
        return shell.Wait();
    }
}
