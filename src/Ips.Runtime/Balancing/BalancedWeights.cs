using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Balancing;

/// <summary>
/// Weights with no score, w = f + exp(F c). Entropy weights make the design's means exact. A kernel adds penalised
/// columns, which make its distance from the target small too.
/// </summary>
/// <param name="Weight">Each row's w in its own arm. Every arm has E[w] = 1.</param>
/// <param name="Steps">The most steps that an arm's last fit took.</param>
/// <param name="Rank">Null with no kernel, or an exact one.</param>
internal sealed record BalancedWeights(RowVariable Weight, int Steps, KernelRank? Rank)
{
    /// <summary>
    /// Weights each arm to <paramref name="targetArm"/>, or with none to everyone. The masses sum to 1.
    /// </summary>
    public static BalancedWeights ForArms(
        Matrix design,
        IReadOnlyList<string> names,
        int[] armOfRow,
        IReadOnlyList<string> armNames,
        double[] mass,
        int? targetArm,
        KernelFamily? kernel,
        BalancingOptions options,
        Compute compute
    )
    {
        Arm[] arms = [.. armNames.Select((name, arm) => ArmOf(name, arm, armOfRow, mass, targetArm is null ? 1 : 0))];
        var target = new TargetRows(
            targetArm is null ? Vectors.Indices(mass.Length) : arms[targetArm.Value].Rows,
            mass
        );
        var x = new Covariates(design, names, mass, compute);
        Conditions means = target.MeansOf(BlockColumns.Of(x.Basis), compute);
        List<Tilt> entropy = [];
        foreach (int arm in Enumerable.Range(0, arms.Length).Where(arm => arm != targetArm))
        {
            entropy.Add(Tilt.Exact(arms[arm], means, compute));
            if (!entropy[^1].Balances)
            {
                string wanted = targetArm is null ? "everyone" : $"the {armNames[targetArm.Value]} arm";
                throw new ArmRefusal(x, entropy[^1], target, compute).Explain(armNames[arm], wanted, armNames);
            }
        }

        BalancedWeights fit = Finish(
            [.. entropy],
            kernel is null ? null : new ArmKernel(kernel, target),
            mass,
            options,
            compute
        );
        return targetArm is null ? fit : fit with { Weight = WithOwnArm(fit.Weight, target.Rows, mass) };
    }

    /// <summary>
    /// One weight for all rows, under which the dose's first <paramref name="moments"/> powers are uncorrelated with
    /// the design.
    /// </summary>
    public static BalancedWeights ForDose(
        Matrix design,
        IReadOnlyList<string> names,
        double[] dose,
        int moments,
        double[] mass,
        KernelFamily? kernel,
        BalancingOptions options,
        Compute compute
    )
    {
        var x = new Covariates(design, names, mass, compute);
        Matrix powers = DoseProducts.Powers(dose, moments, mass, compute);
        var products = DoseProducts.Of(powers, BlockColumns.Of(x.Basis), mass, compute);
        var entropy = Tilt.Exact(new Arm(Vectors.Indices(mass.Length), mass, Floor: 0), products, compute);
        return entropy.Balances
            ? Finish([entropy], kernel is null ? null : new DoseKernel(kernel, dose, mass), mass, options, compute)
            : throw new DoseRefusal(x, dose, mass).Explain(entropy, moments, compute);
    }

    private static Arm ArmOf(string name, int arm, int[] armOfRow, double[] mass, double floor)
    {
        int[] rows = Vectors.Where(mass.Length, row => armOfRow[row] == arm);
        double[] own = Vectors.Take(mass, rows);
        return Vectors.Sum(own) > 0
            ? new Arm(rows, own, floor)
            : throw new IpsException(
                $"The {name} arm has no rows to weight. Check the treatment, and any keep before it."
            );
    }

    private static BalancedWeights Finish(
        Tilt[] entropy,
        IKernelConditions? kernel,
        double[] mass,
        BalancingOptions options,
        Compute compute
    )
    {
        (Tilt[] tilts, KernelRank? rank) = kernel is null
            ? (entropy, null)
            : new KernelSearch(entropy, kernel, mass, options, compute).Fit();
        double[] weights = new double[mass.Length];
        List<Debts> arms = [];
        foreach (Tilt tilt in tilts)
        {
            tilt.WriteWeights(weights);
            arms.Add(options.WithErrors ? tilt.Influence(mass, options.Leverage, compute).Add : NoErrors);
        }

        var weight = new RowVariable(weights, (rows, u, influence) => arms.ForEach(add => add(rows, u, influence)));
        return new BalancedWeights(weight, tilts.Max(tilt => tilt.Steps), rank);
    }

    private static void NoErrors(int[]? rows, double[] u, InfluenceFunction influence) =>
        throw new InvalidOperationException("These weights were fitted without their errors.");

    /// <summary>Adds w = t on the rows of the arm that is the target.</summary>
    private static RowVariable WithOwnArm(RowVariable others, int[] rows, double[] mass)
    {
        double[] indicator = new double[mass.Length];
        Array.ForEach(rows, row => indicator[row] = 1);
        return others + RowVariable.Fixed(indicator).Normalised(mass);
    }
}
