using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;

namespace Ips.Runtime.Analysis.Warnings;

/// <summary>The troubles of a bootstrap.</summary>
internal static class DrawWarnings
{
    public static void Raise(Model model, Bootstrap? bootstrap, Warn warn)
    {
        string Share(int count) =>
            $"With model {model.Name}, {count} of {bootstrap!.Values.Length + bootstrap.Failures.Count} bootstrap draws";

        if (bootstrap is { Failures: [string first, ..] })
        {
            warn("draws-failed", $"{Share(bootstrap.Failures.Count)} failed and are left out. The first: {first}");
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
