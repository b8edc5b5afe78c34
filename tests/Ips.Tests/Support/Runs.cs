using System.Text.Json.Nodes;

namespace Ips.Tests.Support;

/// <summary>Short ways to run a script on simulated data.</summary>
internal static class Runs
{
    /// <summary>
    /// 500 rows of the paper's design: x1 to x4, their distortions w1 to w4, d, y, took (for which d is an instrument), y_took, pay, s and school.
    /// </summary>
    public static Table Smooth { get; } = Table.Read(Places.InRepository("tests/cases/data/smooth.csv"));

    /// <summary>600 rows with every kind of treatment and outcome. See tests/cases/estimands for their uses.</summary>
    public static Table Cohort { get; } = Table.Read(Places.InRepository("tests/cases/data/cohort.csv"));

    /// <summary>Runs statements with a table current. They start on line 2.</summary>
    public static RunResult Try(
        string statements,
        Table? table = null,
        ScriptOptions? script = null,
        RunOptions? options = null
    ) =>
        Script
            .Compile($"data study\n{statements}", script ?? new ScriptOptions { AllowCSharp = true })
            .Run(
                (options ?? new RunOptions()) with
                {
                    Tables = new Dictionary<string, Table> { ["study"] = table ?? Smooth },
                }
            );

    public static RunResult Ok(
        string statements,
        Table? table = null,
        ScriptOptions? script = null,
        RunOptions? options = null
    ) => Succeeded(Try(statements, table, script, options));

    public static RunResult Succeeded(RunResult result)
    {
        Assert.True(result.Succeeded, string.Join('\n', result.Errors));
        return result;
    }

    public static Diagnostic Error(string statements, Table? table = null, ScriptOptions? script = null)
    {
        RunResult result = Try(statements, table, script);
        Assert.False(result.Succeeded, "The script should have failed.");
        return result.Errors[0];
    }

    public static string Text(string statements, Table? table = null)
    {
        using var output = new StringWriter();
        Ok(statements, table, options: new RunOptions { Output = output });
        return output.ToString();
    }

    public static EffectEstimate[] Estimates(this RunResult result) =>
        [.. result.Results.OfType<Effect>().SelectMany(effect => effect.Estimates)];

    public static string Warning(this RunResult result, string code) =>
        Assert.Single(result.Warnings, warning => warning.Code == code).Message;

    public static JsonNode Json(this RunResult result) => JsonNode.Parse(result.ToJson())!;

    /// <summary>The given rows, in any order and with repeats.</summary>
    public static Table Pick(this Table table, IEnumerable<int> rows)
    {
        int[] chosen = [.. rows];
        return new Table(
            chosen.Length,
            table.Columns.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Take(chosen)))
        );
    }

    /// <summary>A larger sample with three covariates, a cell of few values, and a true effect of 1.</summary>
    public static Table Simulated(int rows) =>
        Ok(
            $"""
            data rows({rows})
            let x1 = normal()
            let x2 = normal()
            let x3 = uniform() < 0.4
            let d = logistic(0.6 * x1 - 0.4 * x2 + 0.3 * x3) > uniform()
            let took = ifelse(uniform() < 0.7, d, uniform() < 0.3)
            let y = d + x1 + x2^2 + normal()
            """
        ).Data!;

    /// <summary>Within a share of the expected value, however small that is.</summary>
    public static void Near(double expected, double actual, double relative) =>
        Within(expected, actual, relative * Math.Abs(expected));

    /// <summary>Each within a share of its own size. One near zero is held to the size of the others, up to 1.</summary>
    public static void Near(IEnumerable<double> expected, IEnumerable<double> actual, double relative)
    {
        (double[] wanted, double[] got) = ([.. expected], [.. actual]);
        Assert.NotEmpty(wanted);
        Assert.Equal(wanted.Length, got.Length);

        double floor = Math.Min(1, wanted.Max(Math.Abs));
        Assert.All(wanted.Zip(got), pair =>
            Within(pair.First, pair.Second, relative * Math.Max(floor, Math.Abs(pair.First)))
        );
    }

    public static void Within(double expected, double actual, double slack) =>
        Assert.True(Math.Abs(expected - actual) <= slack, $"Expected {expected:R}, and got {actual:R}.");
}
