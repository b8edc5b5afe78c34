using System.Globalization;
using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>A million rows of SAS and SPSS files, against R's haven, which also writes them.</summary>
internal sealed class Reading(Bench bench)
{
    private const int Runs = 3;

    public void Run()
    {
        Header("a million rows, 10 columns", "MB", "ips (s)", "haven (s)", "ips (CPU s)", "haven (CPU s)");
        foreach (string format in (string[])["sas7bdat", "xpt", "sav", "zsav"])
        {
            string file = bench.PathOf($"million.{format}");
            string script = Path.Combine(AppContext.BaseDirectory, "reading.R");
            if (Execute("Rscript", [script, file, $"{Runs}"]) is not { } printed)
            {
                Console.WriteLine("This needs R with haven.");
                return;
            }

            double[] haven = Array.ConvertAll(printed.Split(' '), number =>
                double.Parse(number, CultureInfo.InvariantCulture)
            );
            (double Seconds, double Cpu)[] times = [.. Enumerable.Range(0, Runs).Select(_ => Time(file, haven[2]))];
            Row(
                $".{format}",
                Short(new FileInfo(file).Length / 1e6),
                Short(times.Select(time => time.Seconds).Order().ElementAt(Runs / 2)),
                Short(haven[0]),
                Short(times.Select(time => time.Cpu).Order().ElementAt(Runs / 2)),
                Short(haven[1])
            );
            File.Delete(file);
        }
    }

    private static (double Seconds, double Cpu) Time(string file, double sum)
    {
        Table? table = null;
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double seconds = Seconds(() => table = Table.Read(file));
        double cpu = (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        return Math.Abs(table!["x1"].Sum() - sum) < 1e-6
            ? (seconds, cpu)
            : throw new InvalidOperationException("ips and haven read different numbers.");
    }
}
