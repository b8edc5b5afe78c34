using Ips.Runtime.Numerics;

namespace Ips.Runtime.Kernels;

/// <summary>
/// A value of <c>weight=</c>: how to build its kernel exactly, and how to approximate it at a given size.
/// </summary>
internal abstract class WeightFunction
{
    public static IReadOnlyList<WeightFunction> All { get; } = [new ExpWeight(), new ProjWeight(), new IndWeight()];

    public abstract string Name { get; }

    /// <summary>As a paper names it.</summary>
    public virtual string LongName => Name;

    /// <summary>Whether the columns are always studentised, so that <c>standardize=</c> has nothing to add.</summary>
    public virtual bool Studentises => false;

    /// <summary>Whether the kernel changes with the columns' units.</summary>
    public virtual bool DependsOnUnits => false;

    /// <summary>The distinct rows up to which the exact kernel is about as quick as an approximation.</summary>
    public abstract int ExactUpTo { get; }

    /// <summary>The first size to try. Later ones double it.</summary>
    public abstract int FirstSize { get; }

    /// <summary>The size past which an approximation would cost too much, or more than the exact kernel.</summary>
    public abstract int LargestSize(int points);

    /// <summary>The nanoseconds that a fit takes for each point, feature and column.</summary>
    public virtual double Nanoseconds => 0.6;

    /// <summary>Names an approximation in the output.</summary>
    public abstract string Describe(int size);

    /// <summary>The memory of the exact kernel, and the rough seconds that one core takes for a fit with it.</summary>
    public abstract (double Bytes, double Seconds) ExactCost(double points, double columns);

    /// <summary>Why a long fit to these columns would be of little use, if that shows beforehand.</summary>
    public virtual string? Doubt(ModelMatrix balance) => null;

    public abstract Kernel Exact(Points points, Compute compute);

    /// <summary>
    /// Positive semi-definite and deterministic, so a valid weight function in its own right. It has
    /// <see cref="IFeatures"/>.
    /// </summary>
    public abstract Kernel Approximate(Points points, int size, Compute compute);

    /// <summary>An approximation with about that many columns, for a fit that gives each a coefficient.</summary>
    public virtual KernelFactor Factor(Points points, int rank, Compute compute) =>
        throw new IpsException($"weight={Name} has no large-sample form for method=kernel. Add exact=true.");
}
