using System.Text.Json.Nodes;
using Ips.Runtime.Checks;
using Ips.Runtime.Numerics;
using Ips.Runtime.Weighting;

namespace Ips.Tests.Estimation;

/// <summary>
/// With a constant score, always-takers are the treated among the unassigned, never-takers the untreated among the
/// assigned, and compliers whatever of everyone is left.
/// </summary>
public sealed class ComplierProfileTests
{
    private const string Formula = "took ~ x1 | instrument=offer, method=none";

    private static readonly IReadOnlyList<double> X = Runs.Cohort["x1"];

    [Fact]
    public void The_profile_agrees_with_a_calculation_by_hand()
    {
        JsonArray records = Runs.Ok($"model m = {Formula}\nbalance m", Runs.Cohort).Json()["compliers"]!.AsArray();
        double[] Field(string name) => [.. records.Select(record => (double)record![name]!)];

        (double[] shares, double[] means) = ByHand(_ => true);
        Assert.Equal(ComplierProfile.Kinds, records.Select(record => (string?)record!["kind"]));
        Runs.Near(shares, Field("share"), 1e-9);
        Runs.Near(means, Field("mean"), 1e-9);

        double[] always = Values(0, 1, _ => true);
        double squares = always.Sum(x => Math.Pow(x - always.Average(), 2));
        Runs.Near(Math.Sqrt(squares * X.Count / (X.Count - 1)) / always.Length, Field("se")[1], 1e-6);
    }

    [Fact]
    public void A_group_has_the_means_of_its_own_rows()
    {
        var group = new Subgroup("high", row => X[row] > 0);
        var kinds = ComplierProfile.Of(
            Model.Fit(Runs.Cohort, Formula).Fitted,
            [
                [.. X],
            ],
            group,
            new Compute(1, default)
        );
        Runs.Near(ByHand(group.Has).Means[1..], kinds[1..].Select(kind => kind.Means[0].Value), 1e-9);
        Runs.Near(1, kinds.Sum(kind => kind.Share.Value), 1e-9);
    }

    [Fact]
    public void Imputed_copies_are_pooled()
    {
        Table second = Runs.Cohort.With("x1", X.Select(x => x + 1));
        Table stacked = Runs
            .Cohort.Pick([.. Vectors.Indices(X.Count), .. Vectors.Indices(X.Count)])
            .With("x1", X.Concat(second["x1"]))
            .With("copy", Enumerable.Range(0, 2 * X.Count).Select(row => row < X.Count ? 1.0 : 2));
        JsonNode Always(string first, Table rows) =>
            Runs.Ok($"{first}\nmodel m = {Formula}\nbalance m", rows).Json()["compliers"]![1]!;

        (JsonNode one, JsonNode pooled) = (Always("", Runs.Cohort), Always("copies copy", stacked));
        Runs.Near((double)one["mean"]! + 0.5, (double)pooled["mean"]!, 1e-9);
        Runs.Near(Math.Sqrt(Math.Pow((double)one["se"]!, 2) + (1.5 * 0.5)), (double)pooled["se"]!, 1e-9);
    }

    private static double[] Values(int offer, int took, Func<int, bool> has) =>
        [.. X.Where((_, row) => Runs.Cohort["offer"][row] == offer && Runs.Cohort["took"][row] == took && has(row))];

    private static (double[] Shares, double[] Means) ByHand(Func<int, bool> has)
    {
        (double[] always, double[] never) = (Values(0, 1, has), Values(1, 0, has));
        double ofAlways = always.Length / (double)(always.Length + Values(0, 0, has).Length),
            ofNever = never.Length / (double)(never.Length + Values(1, 1, has).Length),
            ofCompliers = 1 - ofAlways - ofNever;
        double rest = X.Where((_, row) => has(row)).Average() - ofAlways * always.Average() - ofNever * never.Average();
        return ([ofCompliers, ofAlways, ofNever], [rest / ofCompliers, always.Average(), never.Average()]);
    }
}
