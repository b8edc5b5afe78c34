using Ips.Runtime.Balancing;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Numerics;

namespace Ips.Tests.Balancing;

public sealed class ArmWeightTests
{
    public static TheoryData<string?, int?> Methods =>
        new()
        {
            { null, null },
            { null, 1 },
            { "exp", null },
            { "exp", 0 },
            { "proj", null },
            { "ind", 1 },
        };

    [Theory]
    [MemberData(nameof(Methods))]
    public void Each_of_three_arms_has_the_means_of_the_target(string? weight, int? target)
    {
        var study = Study.Draw(300, arms: 3);
        AssertBalanced(study, study.ForArms(target, study.Kernel(weight)).Weight, target);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_influence_without_leverage_is_the_derivative(string? weight, int? target)
    {
        var study = Study.Draw(150);
        KernelFamily? kernel = study.Kernel(weight);
        study.AssertInfluenceIsDerivative((moved, options) => moved.ForArms(target, kernel, options).Weight);
    }

    [Theory]
    [InlineData(null, null, 1e-7)]
    [InlineData("exp", null, 1e-5)]
    [InlineData("proj", null, 1e-5)]
    [InlineData("ind", null, 1e-7)]
    [InlineData("ind", 256, 1e-7)]
    [InlineData("exp", 256, 5e-3)]
    public void Weights_and_influence_match_the_formulas_in_dense_matrices(string? weight, int? size, double tolerance)
    {
        var study = Study.Draw(140);
        Matrix f = PlainTilt.Beside(PlainTilt.Ones(study.Rows), study.Design);
        f = weight is null ? f : PlainTilt.Beside(f, PlainTilt.Root(weight, study.Design, study.Mass));
        (double[] weights, double[] added) = PlainTilt.Fit(study, f, f, 4, row => study.Arm[row] == 1, floor: 1);

        RowVariable treated = study
            .ForArms(null, study.Kernel(weight), new() { Size = size })
            .Weight.Where(row => study.Arm[row] == 1);
        double[] influence = new double[study.Rows];
        treated.AddFitted(study.Y, influence);
        Runs.Near(weights, treated.Values, tolerance);
        Runs.Near(added, influence, tolerance);
    }

    [Theory]
    [InlineData("exp")]
    [InlineData("proj")]
    [InlineData("ind")]
    public void An_approximate_kernel_goes_most_of_the_way_from_entropy_to_the_exact_one(string weight)
    {
        var study = Study.Draw(700);
        KernelFamily? kernel = study.Kernel(weight);
        BalancedWeights exact = study.ForArms(null, kernel),
            thin = study.ForArms(null, kernel, new() { Exact = false });
        double Gap(BalancedWeights fit) =>
            Vectors.Norm(Vectors.Build(study.Rows, i => fit.Weight.Values[i] - exact.Weight.Values[i]));

        Assert.Null(exact.Rank);
        Assert.True(thin.Rank!.HasSettled);
        Assert.InRange(Gap(thin), 0, Gap(study.ForArms()) / 2);
        AssertBalanced(study, thin.Weight, null);
        Runs.Near(thin.Weight.Values, study.ForArms(null, kernel, new() { Size = thin.Rank.Size }).Weight.Values, 1e-4);
    }

    [Theory]
    [InlineData(null, 25_000, null)]
    [InlineData("exp", 400, null)]
    [InlineData("exp", 2500, 128)]
    [InlineData("proj", 2500, 128)]
    [InlineData("ind", 2500, 128)]
    public void Neither_threads_nor_the_order_of_rows_matter(string? weight, int rows, int? size) =>
        Study
            .Draw(rows)
            .AssertInvariant(
                (study, compute) => study.ForArms(null, study.Kernel(weight), new() { Size = size }, compute).Weight
            );

    [Theory]
    [InlineData("exp")]
    [InlineData("proj")]
    [InlineData("ind")]
    public void With_too_many_rows_to_store_a_kernel_still_balances_a_square_that_is_not_in_the_design(string weight)
    {
        var study = Study.Draw(Blocks.StoredUpTo + 500, columns: 2);
        double Gap(RowVariable w) => Math.Abs(study.Mean(w, 1, Square) - study.Mean(w, 0, Square));
        double Square(int row) => study.Design[row, 1] * study.Design[row, 1];

        var options = new BalancingOptions { Size = 48, WithErrors = false };
        RowVariable kernel = study.ForArms(null, study.Kernel(weight), options).Weight;
        AssertBalanced(study, kernel, null);
        Assert.InRange(Gap(kernel), 0, Gap(study.ForArms(null, null, options).Weight) / 3);
    }

    [Fact]
    public void An_intercept_and_aliased_columns_change_nothing()
    {
        var study = Study.Draw(200);
        Study wider = study.With(_ => 1, row => 1e6 + (2 * study.Design[row, 0]) - study.Design[row, 2]);
        (RowVariable plain, RowVariable aliased) = (study.ForArms().Weight, wider.ForArms().Weight);
        Runs.Near(plain.Values, aliased.Values, 1e-9);
        Runs.Near(study.Influence(plain), wider.Influence(aliased), 1e-9);
    }

    [Fact]
    public void A_column_that_is_aliased_only_within_an_arm_is_dropped_if_its_mean_balances()
    {
        var study = Study.Draw(200);
        int[] treated = Vectors.Where(study.Rows, row => study.Arm[row] == 1);
        Study wider = study.With(row =>
            row == treated[0] ? 1 / study.Mass[row]
            : row == treated[1] ? -1 / study.Mass[row]
            : 0
        );
        Runs.Near(study.ForArms(1).Weight.Values, wider.ForArms(1).Weight.Values, 1e-9);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("exp")]
    public void A_category_that_the_target_lacks_gets_no_weight(string? weight)
    {
        var plain = Study.Draw(200);
        bool IsRare(int row) => plain.Arm[row] == 0 && row % 10 == 0;
        Study study = plain.With(row => IsRare(row) ? 1 : 0);
        RowVariable w = study.ForArms(1, study.Kernel(weight)).Weight;
        AssertBalanced(study, w, 1);
        Assert.All(Vectors.Where(study.Rows, IsRare), row => Assert.InRange(w.Values[row], 0, 1e-7));
        Assert.All(study.Influence(w), value => Assert.InRange(value, -100, 100));
    }

    [Fact]
    public void A_category_that_an_arm_lacks_is_named()
    {
        var study = Study.Draw(200);
        string message = Refusal(study.With(row => study.Arm[row] == 0 && row % 10 == 0 ? 1 : 0), null);
        Assert.Contains(
            "the treated arm the means of everyone: it lacks a category, since none of its rows has 'x4'",
            message
        );
        Assert.Contains("target=overlap", message);
    }

    [Fact]
    public void So_is_the_category_that_has_no_column()
    {
        var study = Study.Draw(200);
        int Level(int row) => study.Arm[row] == 0 ? 1 + (row % 2) : row % 3;
        string message = Refusal(study.With(row => Level(row) == 1 ? 1 : 0, row => Level(row) == 2 ? 1 : 0), 1);
        Assert.Matches("control arm .* lacks a category, the one that 'x[45]' and 'x[45]' leave out", message);
    }

    [Fact]
    public void Columns_out_of_range_are_named_with_the_furthest_first()
    {
        var study = Study.Draw(200);
        Study apart = study.With(row => study.Arm[row] * (row % 3) * 2.5, row => study.Y[row] + (50 * study.Arm[row]));
        Assert.Matches("'x5' runs from .*; 'x4' is constant in it, at 0", Refusal(apart, 1));
    }

    [Fact]
    public void Columns_that_are_out_of_reach_only_together_are_named_together()
    {
        var study = Study.Draw(200);
        Study apart = study.With(row => study.Design[row, 0] + study.Arm[row] + (row % 5 / 10.0));
        Assert.Matches(@"overlap too little with the target in 'x4' and 'x1'\.", Refusal(apart, 1));
    }

    [Fact]
    public void The_influence_outlives_the_cancellation_and_progress_of_the_fit()
    {
        var study = Study.Draw(200);
        using var source = new CancellationTokenSource();
        int reports = 0;
        var compute = new Compute(2, source.Token) { Progress = (_, _) => Interlocked.Increment(ref reports) };
        RowVariable weight = study.ForArms(null, study.Kernel("exp"), null, compute).Weight;
        (double[] before, int heard) = (study.Influence(weight), reports);
        source.Cancel();

        Assert.NotEqual(0, heard);
        Parallel.For(0, 4, _ => Assert.Equal(before, study.Influence(weight)));
        Assert.Equal(heard, reports);
        Assert.ThrowsAny<OperationCanceledException>(() => study.ForArms(null, null, null, compute));
    }

    private static string Refusal(Study study, int? target) =>
        Assert.Throws<IpsException>(() => study.ForArms(target)).Message;

    private static void AssertBalanced(Study study, RowVariable weight, int? target)
    {
        int[] rows = Vectors.Where(study.Rows, row => target is null || study.Arm[row] == target);
        for (int arm = 0; arm <= study.Arm.Max(); arm++)
        {
            Runs.Within(1, study.Mean(weight, arm, _ => 1), 1e-9);
            for (int j = 0; j < study.Design.Columns; j++)
            {
                double wanted =
                    rows.Sum(row => study.Mass[row] * study.Design[row, j]) / rows.Sum(row => study.Mass[row]);
                Runs.Within(wanted, study.Mean(weight, arm, row => study.Design[row, j]), 1e-9);
            }
        }
    }
}
