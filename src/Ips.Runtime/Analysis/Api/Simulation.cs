using Ips.Runtime.Numerics;

namespace Ips;

/// <summary>The summary of a <c>simulate</c> block.</summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class Simulation : Result
{
    internal Simulation(string name, IReadOnlyList<Diagnostic> warnings)
        : base(name, warnings) { }

    /// <summary>One for each effect that has <c>truth=</c>, point and model.</summary>
    public IReadOnlyList<SimulationRow> Rows { get; internal init; } = [];

    internal IReadOnlyList<Rejections> Tests { get; init; } = [];

    internal int Reps { get; init; }

    internal long Seed { get; init; }

    internal string? Baseline { get; init; }
}

/// <summary>How one model estimated one point of an effect, over the repetitions that did not fail.</summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class SimulationRow
{
    internal SimulationRow(string effect, string model, int reps, IReadOnlyList<Trial> trials)
    {
        (Effect, Model, Failed, Unconverged) = (
            effect,
            model,
            reps - trials.Count,
            trials.Count(trial => !trial.Converged)
        );
        double Average(Func<Trial, double> term) => trials.Select(term).DefaultIfEmpty(double.NaN).Average();
        (Bias, Rmse, Coverage) = (
            Average(trial => trial.Error),
            Math.Sqrt(Average(trial => trial.Error * trial.Error)),
            Average(trial => trial.Covers ? 1 : 0)
        );
        CurveCoverage = Average(trial => trial.CoversCurve ? 1 : 0);
        Length = Descriptive.Quantile([.. trials.Select(trial => trial.Length).Order()], 0.5);
    }

    /// <summary>The effect's name.</summary>
    public string Effect { get; }

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The level of <c>by=</c>, or null.</summary>
    public string? Group => Cell.Group;

    /// <summary>With more than two arms, the one that is set against the control. Otherwise null.</summary>
    public string? Arm => Cell.Arm;

    /// <summary>A regression's term, or null.</summary>
    public string? Term => Cell.Term;

    /// <summary>The point, or its mean if it varies. Null for an effect that is one number.</summary>
    public double? At { get; internal init; }

    /// <summary>The repetitions that gave no estimate or no interval.</summary>
    public int Failed { get; }

    /// <summary>The repetitions that are included although their fit did not converge.</summary>
    public int Unconverged { get; }

    /// <summary>The mean error.</summary>
    public double Bias { get; }

    /// <summary>The root of the mean squared error.</summary>
    public double Rmse { get; }

    /// <summary>The share of intervals that hold the truth.</summary>
    public double Coverage { get; }

    /// <summary>The share of repetitions in which the intervals hold the truth at every point of the effect.</summary>
    public double CurveCoverage { get; }

    /// <summary>The median length of the intervals.</summary>
    public double Length { get; }

    /// <summary>The mean squared error over the baseline's. NaN with no baseline.</summary>
    public double RelativeMse => Math.Pow(Rmse / Baseline?.Rmse ?? double.NaN, 2);

    /// <summary>The square of the baseline's median length over this one. NaN with no baseline.</summary>
    public double Efficiency => Math.Pow(Baseline?.Length / Length ?? double.NaN, 2);

    internal SimulationRow? Baseline { get; set; }

    internal Cell Cell { get; init; } = Cell.None;
}

/// <summary>Which of a result's curves an estimate belongs to. A part that does not apply is null.</summary>
internal sealed record Cell(string? Group, string? Arm, string? Term)
{
    public static Cell None { get; } = new(null, null, null);

    public override string ToString() => string.Join(", ", new[] { Group, Arm, Term }.OfType<string>());
}

/// <summary>One estimate in one repetition, set against the truth.</summary>
internal sealed record Trial(double Error, double Length, bool Covers, bool CoversCurve, bool Converged);

/// <summary>
/// The shares of repetitions in which each form of the specification test rejected a model at the 5% level.
/// </summary>
internal sealed record Rejections(string Model, int Failed, double Ks, double Cvm);
