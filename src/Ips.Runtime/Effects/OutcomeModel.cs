using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Effects;

/// <summary>The least-squares fit μ_d of the outcome within one arm, which the doubly robust mean adds to the weighted residuals.</summary>
internal sealed class OutcomeModel
{
    private readonly Sample sample;
    private readonly bool treated;
    private readonly Compute compute;

    /// <summary>Orthonormal within the arm, so that E[1{D=d} A A'] is the identity.</summary>
    private readonly Matrix columns;
    private readonly double[] fitted;

    /// <summary>The design must have no aliased column on the whole sample.</summary>
    public OutcomeModel(Matrix design, double[] outcome, Sample sample, bool treated, Compute compute)
    {
        (this.sample, this.treated, this.compute) = (sample, treated, compute);
        double[] mass = Vectors.Build(sample.Count, i => sample.Treated[i] == treated ? sample.Mass[i] : 0);
        columns = Basis.Of(design, mass, compute).Columns;
        if (columns.Columns < design.Columns)
        {
            throw new IpsException(
                $"The terms of adjust= are aliased within the {(treated ? "treated" : "control")} arm, so that arm cannot predict the outcome for every "
                    + "row. Remove the term or category that the arm lacks."
            );
        }

        fitted = compute.Times(columns, compute.Cross(columns, Vectors.Times(mass, outcome)));
        Residuals = Vectors.Build(outcome.Length, i => outcome[i] - fitted[i]);
        Mean = Vectors.Dot(sample.Mass, fitted);
    }

    public double[] Residuals { get; }

    /// <summary>E[μ_d].</summary>
    public double Mean { get; }

    /// <summary>Adds μ_d − E[μ_d] + 1{D=d} e A' E[1{D=d} A A']⁻¹ E[(1 − w_d) A].</summary>
    public void AddInfluence(double[] influence, double[] weights)
    {
        double[] lever = compute.Times(
            columns,
            compute.Cross(columns, Vectors.Build(weights.Length, i => sample.Mass[i] * (1 - weights[i])))
        );
        for (int i = 0; i < influence.Length; i++)
        {
            influence[i] += fitted[i] - Mean + (sample.Treated[i] == treated ? Residuals[i] * lever[i] : 0);
        }
    }
}
