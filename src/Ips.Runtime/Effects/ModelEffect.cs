using Ips.Lang.Diagnostics;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;
using Ips.Runtime.Weighting;

namespace Ips.Runtime.Effects;

/// <summary>One effect by one model: its points by group, arm and then <c>at</c>, and a bandwidth for each group.</summary>
internal sealed record ModelEffect(
    EffectRequest Request,
    IReadOnlyList<EffectPoint> Points,
    double[] Bandwidths,
    Bootstrap? Bootstrap
)
{
    /// <summary>
    /// An error under this share of one arm's own, or under the second share of the arms' values, is what the optimiser
    /// or rounding leaves of zero. A constant outcome has one, and so has a covariate that CBPS balances exactly.
    /// Dividing by it would give a false p-value.
    /// </summary>
    private const double Cancelled = 1e-7,
        Rounding = 1e-13;

    /// <summary>With a cross-fitted learner, its out-of-fold R² and that of a linear model.</summary>
    public (double Learner, double Linear)? Explained { get; init; }

    /// <summary>The terms of <c>adjust=</c> that are aliased within an arm.</summary>
    public IReadOnlyList<string> AliasedTerms { get; init; } = [];

    public static ModelEffect Of(ArmWeighting weighting, EffectRequest request, Repeater repeater, Compute compute)
    {
        Sample sample = weighting.Sample;
        Group[] groups = Groups.Each(request.Groups);
        double count = (double)groups.Length * (sample.Arms - 1) * request.At.Length;
        MemoryBudget.Require(
            16 * count * sample.Count,
            "The influence functions of so many estimates",
            "Give fewer values in at=, or fewer groups."
        );

        var estimator = ArmEstimator.Of(weighting, request, compute);
        EffectPoint[] points = Compare(estimator, groups, request, sample, pair => Measure(pair, sample), compute);
        Bootstrap? bootstrap = null;
        if (request.Uncertainty.Draws > 0)
        {
            Reestimate redo = (fit, rows, serial) => Values(fit, request.Take(rows), serial);
            bootstrap = Bootstrap.Of(weighting.Fit, request.Uncertainty, request.Columns, redo, repeater, compute);
            points = [.. points.Select((point, j) => WithErrors(point, bootstrap, j, points.Length))];
        }

        MemoryBudget.Reclaim(sample.Count);
        points = new JointInference(points, request, sample, bootstrap, compute).Annotated();
        return new ModelEffect(request, points, Array.ConvertAll(groups, estimator.Bandwidth), bootstrap)
        {
            Explained = estimator.Explained(),
            AliasedTerms = [.. estimator.AliasedTerms()],
        };
    }

    /// <summary>Takes the arms a point at a time, so that only the gaps' influence functions stay in memory.</summary>
    private static T[] Compare<T>(
        ArmEstimator estimator,
        Group[] groups,
        EffectRequest request,
        Sample sample,
        Func<Pair, T> keep,
        Compute compute
    )
    {
        int pointCount = request.At.Length;
        var kept = new T[groups.Length * (sample.Arms - 1) * pointCount];
        foreach ((int g, Group group) in groups.Index())
        {
            Func<double, Estimate>[] curves =
            [
                .. Enumerable.Range(0, sample.Arms).Select(arm => estimator.Arm(arm, group)),
            ];
            foreach ((int p, double at) in request.At.Index())
            {
                compute.Report("effect");
                Estimate[] arms = Array.ConvertAll(curves, curve => curve(at));
                foreach ((int arm, Estimate value) in arms.Index())
                {
                    request.Contrast.Require(value.Value, () =>
                        $"the {sample.ArmNames[arm]} arm{group.In}{(double.IsNaN(at) ? "" : $" at {Wording.Number(at)}")}"
                    );
                }

                for (int arm = 1; arm < sample.Arms; arm++)
                {
                    kept[(g * (sample.Arms - 1) + arm - 1) * pointCount + p] = keep(
                        new Pair(g, arm, at, arms[arm], arms[0], request.Contrast)
                    );
                }
            }
        }

        return kept;
    }

    private static EffectPoint Measure(Pair pair, Sample sample)
    {
        Measured Measure(Estimate estimate, double noise = 0)
        {
            MemoryBudget.Reclaim(sample.Count);
            double error = estimate.Influence is { } influence
                ? sample.Clusters.StandardError(influence, sample.Mass)
                : double.NaN;
            return new Measured(estimate.Value, error <= noise + Rounding * Math.Abs(estimate.Value) ? 0 : error);
        }

        (Estimate one, Estimate zero) = (pair.Contrast.ToScale(pair.Treated), pair.Contrast.ToScale(pair.Control));
        Measured control = Measure(pair.Control);
        double ownError = pair.Contrast.IsRatio ? Measure(zero).StandardError : control.StandardError;
        double size = pair.Contrast.IsRatio ? 1 : Math.Abs(one.Value) + Math.Abs(zero.Value);
        Estimate gap = one - zero;
        return new EffectPoint(
            pair.Group,
            pair.Arm,
            pair.At,
            Measure(pair.Treated),
            control,
            Measure(gap, Cancelled * ownError + Rounding * size),
            gap.Influence
        );
    }

    /// <summary>A bootstrap draw: every gap, then every arm's own value, then the control's. Checkpoints store this order.</summary>
    private static double[] Values(ScoreFit fit, EffectRequest request, Compute compute)
    {
        var estimator = ArmEstimator.Of(
            new ArmWeighting(fit, request.Population, request.Filter, compute),
            request,
            compute
        );
        Pair[] pairs = Compare(estimator, Groups.Each(request.Groups), request, fit.Sample, pair => pair, compute);
        return
        [
            .. pairs.Select(pair => pair.Gap),
            .. pairs.Select(pair => pair.Treated.Value),
            .. pairs.Select(pair => pair.Control.Value),
        ];
    }

    private static EffectPoint WithErrors(EffectPoint point, Bootstrap bootstrap, int index, int count)
    {
        // A draw from a checkpoint of format 1 has only the gaps. The arms then keep their own errors.
        Measured Drawn(Measured own, int column) =>
            own.StandardError == 0 || bootstrap.Values.Any(draw => column >= draw.Length)
                ? own
                : own with
                {
                    StandardError = bootstrap.Deviation(column),
                };

        return point with
        {
            Gap = Drawn(point.Gap, index),
            Treated = Drawn(point.Treated, count + index),
            Control = Drawn(point.Control, 2 * count + index),
        };
    }

    private sealed record Pair(int Group, int Arm, double At, Estimate Treated, Estimate Control, Contrast Contrast)
    {
        public double Gap => Contrast.ToScale(Treated).Value - Contrast.ToScale(Control).Value;
    }
}
