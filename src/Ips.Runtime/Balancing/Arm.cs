namespace Ips.Runtime.Balancing;

/// <summary>Rows that get weights w = f + exp(F c) from one set of coefficients.</summary>
/// <param name="Rows">Their places in the sample.</param>
/// <param name="Mass">Their masses, as parts of the whole sample.</param>
/// <param name="Floor">f.</param>
internal sealed record Arm(int[] Rows, double[] Mass, double Floor);
