using static Ips.Benchmarks.Bench;

namespace Ips.Benchmarks;

/// <summary>How far the default path lands from the exact one, on real data.</summary>
internal static class Accuracy
{
    public static void Run()
    {
        Header("data", "weight", "default path", "seconds", "exact (s)", "worst gap in standard errors");
        foreach (
            (Study study, string weight) in Study.All.SelectMany(study =>
                ((string[])["exp", "proj", "ind"]).Select(weight => (study, weight))
            )
        )
        {
            RunResult? chosen = null,
                exact = null;
            double seconds = Seconds(() => chosen = study.Run($"weight={weight}"));
            if (chosen is not { Succeeded: true })
            {
                Row(study.File, weight, chosen?.Errors[0].Message ?? "not in ../shared/data", "", "", "");
                continue;
            }

            Model model = chosen.Get<Model>("m");
            double exactSeconds = model.Approximation is null
                ? double.NaN
                : Seconds(() => exact = study.Run($"weight={weight}, exact=true"));
            string gap = exact is null
                ? ""
                : Estimates(chosen)
                    .Zip(Estimates(exact), (near, right) =>
                        Math.Abs(near.Estimate - right.Estimate) / right.StandardError
                    )
                    .Max()
                    .ToString("F3", null);
            Row(
                study.File,
                weight,
                (model.Approximation ?? "exact") + (model.Converged ? "" : ", not converged"),
                Short(seconds),
                exact is null ? "" : Short(exactSeconds),
                gap
            );
        }
    }

    private static IEnumerable<EffectEstimate> Estimates(RunResult run) =>
        run.Results.OfType<Effect>().SelectMany(effect => effect.Estimates);
}
