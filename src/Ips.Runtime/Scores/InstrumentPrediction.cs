using Ips.Runtime.Numerics;

namespace Ips.Runtime.Scores;

/// <summary>How well the covariates predict the instrument, by which <c>compliers=auto</c> chooses.</summary>
internal static class InstrumentPrediction
{
    /// <summary>Under this the score is nearly flat. Local IPS cannot find its level, on which κ depends.</summary>
    public const double Least = 10;

    /// <summary>L = LR/(k − 1), for the logit of Z on k columns against an intercept alone.</summary>
    public static double Of(Likelihood start, Basis basis, Compute compute)
    {
        Sample sample = start.Model.Sample;
        if (basis.Kept.Length < 2)
        {
            return 0;
        }

        Likelihood logit =
            start.Model.Link == Link.Logit ? start : Likelihood.Maximise(sample, basis, Link.Logit, compute);
        double share = Vectors.Dot(sample.Mass, Vectors.Build(sample.Count, i => sample.Modelled[i]));
        double lossOfIntercept = -share * Math.Log(share) - (1 - share) * Math.Log(1 - share);
        double ratio = 2 * sample.Count * (lossOfIntercept - logit.Solution.Objective);
        return Math.Max(0, ratio) / (basis.Kept.Length - 1);
    }
}
