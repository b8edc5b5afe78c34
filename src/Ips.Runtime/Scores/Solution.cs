using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>What a method found.</summary>
/// <param name="Coefficients">In the whitened basis.</param>
/// <param name="Ending">Whether it is the minimum.</param>
/// <param name="Steps">The optimiser's steps.</param>
/// <param name="Objective">Q, m̄'Wm̄, or minus the mean log-likelihood.</param>
/// <param name="Influence">Computes the coefficients' influence function, which a bootstrap draw never needs.</param>
internal sealed record Solution(
    double[] Coefficients,
    Ending Ending,
    int Steps,
    double Objective,
    Func<CoefficientInfluence> Influence
)
{
    /// <summary>False when the objective is flat in some direction, so that other coefficients do as well.</summary>
    public bool IsIdentified { get; init; } = true;

    /// <summary>The moments beyond the coefficients: the degrees of freedom of Hansen's J.</summary>
    public int SpareMoments { get; init; }

    /// <summary>Null on an exact path.</summary>
    public Approximation? Approximation { get; init; }

    /// <summary>Directions in which the minimum lies at infinity, where the weights have a limit.</summary>
    public IReadOnlyList<double[]> Boundary { get; init; } = [];

    /// <summary>Lets go of the function, which would keep the kernel alive.</summary>
    public Solution WithoutInfluence() =>
        this with
        {
            Influence = static () => throw new InvalidOperationException("The influence function was let go."),
        };
}

/// <summary>A large-sample kernel.</summary>
/// <param name="Size">The size that was asked for, which a refit can ask for again.</param>
/// <param name="Description">The size that it reached, in words.</param>
/// <param name="Error">
/// The estimate of its error: the coefficients' root-mean-square move, in standard errors, from the kernel of half the
/// size.
/// </param>
internal sealed record Approximation(int Size, string Description, double Error);
