using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>A host that compiles and runs many different scripts with C# must not grow.</summary>
internal static class Memory
{
    public static void Run()
    {
        Header("scripts", "managed heap (MB)", "working set (MB)", "loaded assemblies");
        for (int i = 1; i <= 500; i++)
        {
            RunOne(i);
            if (i % 100 == 0)
            {
                // Unloading takes several collections.
                for (int pass = 0; pass < 4; pass++)
                {
                    GC.Collect();
                    GC.WaitForPendingFinalizers();
                }

                Row(
                    $"{i}",
                    Short(GC.GetTotalMemory(forceFullCollection: true) / 1e6),
                    Short(Environment.WorkingSet / 1e6),
                    $"{AppDomain.CurrentDomain.GetAssemblies().Length}"
                );
            }
        }
    }

    private static void RunOne(int number)
    {
        string text = $$"""
            data rows(200) | seed={{number}}
            let x = normal()
            let d = logistic(x) > uniform()
            model m = d ~ x
            csharp { record Pair{{number}}(double Score, int Index); var pairs = m.Scores.Select((score, i) => new Pair{{number}}(score, i)).ToList(); }
            csharp { Print(pairs.Count + {{number}}); }
            """;
        RunResult result = Script.Compile(text, new ScriptOptions { AllowCSharp = true }).Run();
        if (result.Output is not [var line] || line != $"{200 + number}")
        {
            throw new InvalidOperationException($"Script {number} failed: {string.Join(' ', result.Errors)}");
        }
    }
}
