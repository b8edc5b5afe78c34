using System.Collections;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips;

/// <summary>
/// One coefficient of a score. Both numbers are NaN when it has no finite value, as for a category that is found in one
/// arm only. It is immutable.
/// </summary>
public sealed class Coefficient
{
    internal Coefficient(string? arm, string term, double estimate, double standardError) =>
        (Arm, Term, Estimate, StandardError) = (arm, term, estimate, standardError);

    /// <summary>With more than two arms, the one whose odds against the control it moves. Otherwise null.</summary>
    public string? Arm { get; }

    /// <summary>The column's name, as R's <c>model.matrix</c> gives it.</summary>
    public string Term { get; }

    /// <summary>On the scale of the link.</summary>
    public double Estimate { get; }

    /// <summary>From the influence function.</summary>
    public double StandardError { get; }

    /// <summary>Of its test and interval: the design's, or Rubin's if those are fewer.</summary>
    internal double Degrees { get; init; } = double.PositiveInfinity;

    internal EstimateRow Row => new(new EstimateKey(Term: Term), Estimate, StandardError) { Degrees = Degrees };
}

/// <summary>A score's coefficients, by arm and then by term. It is immutable.</summary>
public sealed class CoefficientCollection : IReadOnlyList<Coefficient>
{
    private readonly IReadOnlyList<Coefficient> all;

    internal CoefficientCollection(IReadOnlyList<Coefficient> all) => this.all = all;

    /// <inheritdoc/>
    public int Count => all.Count;

    /// <inheritdoc/>
    public Coefficient this[int index] => all[index];

    /// <summary>The coefficient of a column, in a model with two arms.</summary>
    /// <exception cref="IpsException">There is no such column, it was aliased, or there are more arms.</exception>
    public Coefficient this[string term] => Find(null, term);

    /// <summary>The coefficient of a column for one of several arms.</summary>
    /// <exception cref="IpsException">There is no such arm or column.</exception>
    public Coefficient this[string arm, string term] => Find(arm, term);

    /// <inheritdoc/>
    public IEnumerator<Coefficient> GetEnumerator() => all.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal static CoefficientCollection Of(ScoreFit fit, Func<int, string?> armLabel, Compute compute)
    {
        Sample sample = fit.Sample;
        double degrees = sample.Sampling.IntervalDegrees;
        List<Coefficient> all = [];
        for (int index = 0; index < sample.Arms - 1; index++)
        {
            double[] errors = fit.StandardErrors(index, compute);
            foreach (int j in fit.Kept)
            {
                bool isFinite = !fit.IsSeparated(j) && !fit.IsOnBoundary(j, index, compute);
                double estimate = isFinite ? fit.Equation.Coefficients[j, index] : double.NaN;
                double error = isFinite ? errors[j] : double.NaN;
                all.Add(new(armLabel(index + 1), sample.Names[j], estimate, error) { Degrees = degrees });
            }
        }

        return new CoefficientCollection(all);
    }

    /// <summary>Of the columns that every imputed copy has.</summary>
    internal static CoefficientCollection Pool(IReadOnlyList<CoefficientCollection> copies) =>
        new([
            .. from same in copies.SelectMany(copy => copy).GroupBy(one => (one.Arm, one.Term))
            where same.Count() == copies.Count
            let pooled = Pooling.Row([.. same.Select(one => one.Row)])
            select new Coefficient(same.Key.Arm, same.Key.Term, pooled.Value, pooled.StandardError)
            {
                Degrees = pooled.Degrees,
            },
        ]);

    private Coefficient Find(string? arm, string term)
    {
        Coefficient[] ofArm = Lookup.By(all, one => one.Arm, arm, "arm");
        return ofArm.FirstOrDefault(one => one.Term == term)
            ?? throw new IpsException(
                $"There is no coefficient {Wording.Quote(term)}. "
                    + $"{Suggestions.For(term, ofArm.Select(one => one.Term), "terms")}"
            );
    }
}
