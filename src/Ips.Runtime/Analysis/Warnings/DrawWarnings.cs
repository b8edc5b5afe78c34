using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles of a bootstrap.</summary>
internal static class DrawWarnings
{
    /// <summary>The error of so few draws is itself uncertain by over a tenth.</summary>
    private const int FewDraws = 50;

    public static void Raise(Model model, Bootstrap? bootstrap, Warn warn)
    {
        string Share(int count) =>
            $"With model {model.Name}, {count} of {bootstrap!.Values.Length + bootstrap.Failures.Count} "
            + "bootstrap draws";

        if (bootstrap is { Failures: [string first, ..] })
        {
            warn("draws-failed", $"{Share(bootstrap.Failures.Count)} failed and are left out. The first: {first}");
        }

        if (bootstrap is { Values.Length: < FewDraws and int usable })
        {
            warn(
                "few-draws",
                $"With model {model.Name}, the errors rest on only {usable} bootstrap draws, "
                    + "so they are noisy themselves. "
                    + "Use bootstrap=200 or more."
            );
        }

        if (bootstrap is { Unconverged: > 0 })
        {
            warn(
                "not-converged",
                $"{Share(bootstrap.Unconverged)} did not converge. They are included, and may distort the errors. "
                    + "Use fewer terms or another method=."
            );
        }
    }
}
