namespace Ips.Tests.Estimation;

/// <summary>Each pair of options works, or is refused with a reason. One that works changes the result, so that none is ignored in silence.</summary>
public sealed class OptionPairTests
{
    private const string Instrument = "instrument=d";

    private static readonly string[] ModelOptions =
    [
        "method=mle",
        "method=cbps",
        "method=cbps_over",
        "weight=ind",
        "weight=proj",
        Instrument,
        "balance=x1 + x2 + x3",
        "target=treated",
        "standardize=true",
        "exact=false",
        "subset=x4 < 1",
        "sampling=s",
        "cluster=school",
        "link=probit",
        "se=centered",
    ];

    private static readonly string[] EffectOptions =
    [
        "at=[0.3, 0.6]",
        "level=0.9",
        "trim=0.25",
        "bandwidth=SJ",
        "band=uniform",
        "bootstrap=6",
        "seed=2",
        "adjust=x3",
    ];

    /// <summary>Options that ask for what is so already: exp always studentises, ind sees only order, and target=treated is always centred.</summary>
    private static readonly (string Option, string Beside)[] AlreadySo =
    [
        ("standardize=true", "weight=exp"),
        ("standardize=true", "weight=ind"),
        ("se=centered", "target=treated"),
    ];

    private static readonly Table Rows = Runs.Smooth.Where(i => i < 200);

    public static TheoryData<string> Options => [.. ModelOptions, .. EffectOptions];

    [Theory]
    [MemberData(nameof(Options))]
    public void An_option_works_beside_each_other_one_or_is_refused(string option)
    {
        foreach (string other in ModelOptions.Concat(EffectOptions).Where(other => Name(other) != Name(option)))
        {
            foreach (string statistic in (string[])["ate", "qte"])
            {
                RunResult both = Run(statistic, option, other);
                if (!both.Succeeded)
                {
                    string message = both.Errors[0].Message;
                    Assert.True(
                        message.StartsWith(Name(option), StringComparison.Ordinal)
                            || message.StartsWith(Name(other), StringComparison.Ordinal),
                        $"{option} with {other}: {message}"
                    );
                    continue;
                }

                Assert.All(both.Estimates(), one =>
                    Assert.True(
                        one.StandardError > 0 && double.IsFinite(one.Estimate),
                        $"{option} with {other} gives no number."
                    )
                );
                bool idle =
                    AlreadySo.Contains((option, other))
                    || (Name(other) != "weight=" && AlreadySo.Contains((option, "weight=exp")));
                Assert.True(
                    idle || Numbers(both) != Numbers(Run(statistic, other)),
                    $"{option} is ignored beside {other} for {statistic}."
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Options))]
    public void An_option_works_inside_simulate_as_it_does_outside(string option)
    {
        string statistic = Name(option) == "adjust=" ? "ate" : "qte";
        string[] options = [option, .. option == "seed=2" ? ["bootstrap=6"] : Array.Empty<string>()];
        SimulationRow row = Runs.Ok(
                $"simulate s | reps=2 {{\n{Statements(statistic, [.. options, "truth=0"])}\n}}",
                Rows
            )
            .Get<Simulation>("s")
            .Rows[0];
        Assert.Equal(0, row.Failed);
        Runs.Near(Run(statistic, options).Estimates()[0].Estimate, row.Bias, 1e-12);
    }

    private static string Name(string option) => option[..(option.IndexOf('=', StringComparison.Ordinal) + 1)];

    private static string Numbers(RunResult result) =>
        string.Join(
            ' ',
            result
                .Results.OfType<Model>()
                .SelectMany(model =>
                    model.Coefficients.Select(one =>
                        $"{model.Approximation} {model.Weights[0]:G9} {one.StandardError:G9}"
                    )
                )
                .Concat(result.Estimates().Select(one => $"{one.Upper:G9} {one.NoEffectP}"))
        );

    private static RunResult Run(string statistic, params string[] options) =>
        Runs.Try(Statements(statistic, options), Rows, options: new RunOptions { Threads = 1 });

    private static string Statements(string statistic, string[] options)
    {
        static string Bar(IEnumerable<string> some) => some.Any() ? $" | {string.Join(", ", some)}" : "";
        bool local = options.Contains(Instrument);
        return $"model m = {(local ? "took" : "d")} ~ x1 + x2{Bar(options.Intersect(ModelOptions))}\neffect e = {(local ? "l" : "")}{statistic}(y) using "
            + $"m{Bar(options.Except(ModelOptions))}";
    }
}
