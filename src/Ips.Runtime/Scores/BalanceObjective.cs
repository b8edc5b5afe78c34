using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>The IPS objective Q = Σ_d h_d' S K S h_d / n² at one point, for the imbalances h of a form.</summary>
internal abstract class BalanceObjective(int width, BalanceForm form, Compute compute) : ISquares
{
    /// <summary>Weights that move by less than this share of their mean have settled.</summary>
    protected const double Still = 1e-8;

    /// <summary>
    /// A direction in which the weights' squared slope is under this share of the largest moves no weight.
    /// </summary>
    private const double Idle = 1e-12;

    public abstract double Value { get; }

    /// <summary>
    /// Directions of the coefficients, as columns, in which the minimum lies on a boundary: the weights that they
    /// move have reached their limit, as when a rare category's go to 0.
    /// </summary>
    public Matrix Boundary => Movement.Axes.ColumnRange(0, Width - Free.Columns);

    /// <summary>Whether Q rises in every direction that moves a weight.</summary>
    public bool IsIdentified => FreeCurvature.Rank() == Free.Columns;

    protected int Width => width;

    protected BalanceForm Form => form;

    protected Compute Compute => compute;

    /// <summary>A normalised form has no boundary: its coefficients drift without settling.</summary>
    private Spectrum Movement => field ??= new Spectrum(form.IsNormalised ? Matrix.Identity(Width) : SquaredSlopes());

    /// <summary>The other directions, each scaled to move the weights alike.</summary>
    private Matrix Free => field ??= Movement.Root(-1, Idle);

    private Spectrum FreeCurvature => field ??= Within(Curvature());

    public abstract double[] Gradient();

    public abstract Matrix Curvature();

    public abstract Matrix Remainder();

    /// <summary>
    /// The coefficients' influence function, −C⁻¹ Σ h V. The published form leaves out that the weights are
    /// normalised in the sample; the centred form does not.
    /// </summary>
    public abstract CoefficientInfluence Influence(bool centred);

    /// <summary>E[∂w/∂β ∂w/∂β'].</summary>
    protected abstract Matrix SquaredSlopes();

    /// <summary>C⁻¹, in the directions that move a weight.</summary>
    protected Matrix InverseCurvature() => Invert(FreeCurvature);

    /// <summary>The same for another curvature.</summary>
    protected Matrix Inverse(Matrix curvature) => Invert(Within(curvature));

    private Spectrum Within(Matrix curvature) => new(compute.Cross(Free, compute.Times(curvature, Free)));

    private Matrix Invert(Spectrum free)
    {
        Matrix root = compute.Times(Free, free.Root(-1));
        return compute.Times(root, root.Transpose());
    }
}
