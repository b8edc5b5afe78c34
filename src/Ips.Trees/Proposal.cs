namespace Ips.Trees;

/// <summary>Ways to change one fold's model. Choice 0 changes nothing.</summary>
/// <param name="Deviances">The deviance that each choice gives on the fold's held-out rows.</param>
/// <param name="Accept">Makes one of the changes.</param>
internal sealed record Proposal(double[] Deviances, Action<int> Accept);
