using Ips.Runtime.Events;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Events;

/// <summary>
/// Simulated studies in which hazards, or with competing events those of Fine and Gray (1999, section 6), are
/// proportional. Terms are binary and normal in turn. About 70% of rows have the event, or 45% when events compete.
/// </summary>
internal sealed record Trials(int Rows, int Terms, bool Competing, bool Weighted)
{
    /// <summary>The power to which the first term raises an event's time. Any but 1 breaks proportionality.</summary>
    public double Bend { get; init; } = 1;

    public Study Draw(int repetition)
    {
        var random = new RandomStream(7, RandomPurpose.Data, repetition);
        Matrix design = Matrix.Build(Rows, Terms + 1, (_, j) => j == 0 ? 1
            : j % 2 == 0 ? random.Normal()
            : random.Below(j == 1 ? 2 : 4) == 0 ? 1
            : 0);
        (double[] time, double[] events, double[] competing) = (new double[Rows], new double[Rows], new double[Rows]);
        for (int i = 0; i < Rows; i++)
        {
            // The risk by t is 1 − (1 − ever (1 − e^−t))^ratio.
            double ratio = Math.Exp(0.5 * design[i, 1] + (Terms > 1 ? 0.3 * design[i, 2] : 0)),
                ever = Competing ? 0.5 : 1,
                share = (1 - Math.Pow(random.Uniform(), 1 / ratio)) / ever;
            bool isEvent = share < 1;
            double end = -Math.Log(isEvent ? 1 - share : random.Uniform()),
                censored = -2 * Math.Log(random.Uniform());
            end = isEvent && design[i, 1] == 1 ? Math.Pow(end, Bend) : end;
            time[i] = Math.Min(end, censored);
            (isEvent ? events : competing)[i] = end <= censored ? 1 : 0;
        }

        double[] weights = Vectors.Build(Rows, _ => Weighted ? Math.Exp(0.7 * random.Normal()) : 1);
        return new Study(design, new FollowUp(null, time, events, Competing ? competing : null), weights);
    }

    /// <summary>How often Wald's tests at 5% reject that the first slope is zero, and that all are.</summary>
    public (double First, double Joint) Rejections(int repetitions)
    {
        (double first, double joint) = (0, 0);
        for (int repetition = 0; repetition < repetitions; repetition++)
        {
            Study study = Draw(repetition);
            Trends trends = study.Fit().Trends();
            Matrix covariance = Covariance(trends.OwnInfluence(), study.Weights);
            double[] z = Study.Serial.Cross(new Spectrum(covariance).Root(-1), trends.Slopes);
            first += Descriptive.NormalP(trends.Slopes[0], Math.Sqrt(covariance[0, 0])) < 0.05 ? 1 : 0;
            joint += Descriptive.ChiSquaredTail(Vectors.Dot(z, z), Terms) < 0.05 ? 1 : 0;
        }

        return (first / repetitions, joint / repetitions);
    }

    private Matrix Covariance(Matrix influence, double[] weights)
    {
        for (int j = 0; j < Terms; j++)
        {
            Span<double> column = influence.Column(j);
            Vectors.Multiply(column, weights, column);
            Vectors.Shift(column, -Descriptive.Mean(column));
            Vectors.Scale(column, Math.Sqrt(Rows / (Rows - 1.0)));
        }

        return Study.Serial.Cross(influence, influence);
    }
}
