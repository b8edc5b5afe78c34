using Ips.Lang.Choices;
using Ips.Lang.Specs;
using Ips.Runtime.Inference;
using Ips.Runtime.Kernels;
using Ips.Runtime.Regressions;
using Ips.Runtime.Scores;

namespace Ips.Tests.Language;

public sealed class ModelSpecTests
{
    [Theory]
    [InlineData("d~x1+x2:x3|weight=\"proj\",exact=TRUE")]
    [InlineData("`my d` ~ I(x^2) + poly(`a\\`b`, 2) - 1 | subset=x > 0.30000000000000004 & g == \"a\\\"b\"")]
    [InlineData("d ~ (a + b)^2 | instrument=z, assigned=1e-300, cluster=a:b")]
    public void A_spec_prints_text_that_parses_back(string text)
    {
        var spec = ModelSpec.Parse(text);
        var again = ModelSpec.Parse(spec.ToString());
        Assert.Equal(spec, again);
        Assert.Equal(spec.GetHashCode(), again.GetHashCode());
    }

    [Fact]
    public void Specs_are_equal_whatever_the_spacing_and_the_order_of_options()
    {
        var spec = ModelSpec.Parse("d ~ x | weight=ind, subset=x > 0.3");
        Assert.Equal(spec, ModelSpec.Parse("d~x|subset=x>.3,weight=\"ind\""));
        Assert.NotEqual(spec, ModelSpec.Parse("d ~ x | weight=ind, subset=x > 0.30000000000000004"));
        Assert.NotEqual(spec, spec.Without("weight"));
    }

    [Fact]
    public void A_built_spec_fits_as_its_text_does()
    {
        ModelSpec spec = ModelSpec
            .Of("d", "x1", "x2")
            .With(
                new ModelOptions
                {
                    Weight = KernelWeight.Ind,
                    Target = ScoreTarget.Control,
                    Sampling = "s",
                    Treated = "1",
                }
            )
            .With(new ModelOptions { Weight = KernelWeight.Proj });
        Assert.Equal(ScoreTarget.Control, spec.Target);
        Assert.Equal(
            Model.Fit(Runs.Smooth, "d ~ x1 + x2 | weight=proj, target=control, sampling=s").Scores,
            Model.Fit(Runs.Smooth, spec).Scores
        );
        Assert.Equal(["x1", "x3", "x1:x3"], spec.WithTerms("x1 * x3").Terms);
    }

    [Fact]
    public void A_column_s_name_is_never_read_as_a_formula() =>
        Assert.Equal(["`a + b | method=mle`"], ModelSpec.Of("d", "a + b | method=mle").Terms);

    [Fact]
    public void Options_that_do_not_go_together_are_refused_as_in_text() =>
        Assert.Throws<IpsException>(() =>
            ModelSpec.Of("d", "x").With(new ModelOptions { Method = ScoreMethod.Mle, Exact = true })
        );

    [Fact]
    public void A_spec_is_validated_with_no_fit()
    {
        Assert.Empty(Model.Validate(Runs.Cohort, ModelSpec.Of("d", "x1")));
        IReadOnlyList<Diagnostic> found = Model.Validate(Runs.Cohort, ModelSpec.Of("drug", "later"));
        Assert.Equal([Severity.Warning, Severity.Error], found.Select(one => one.Severity));
        Assert.Equal("rows-dropped", found[0].Code);
    }

    [Fact]
    public void The_language_s_choices_are_those_of_the_runtime_s_tables()
    {
        static string[] Choices(string option) =>
            StatementShapes.Of("effect").Options.Single(rule => rule.Name == option).Choices;

        Assert.Equal(Population.All.Select(one => one.Name), Choice.Words<ScoreTarget>());
        Assert.Equal(WeightFunction.All.Select(one => one.Name), Choice.Words<KernelWeight>());
        Assert.Equal(Contrast.All.Select(one => one.Name), Choices("contrast"));
        Assert.Equal(Family.All.Select(one => one.Name), Choices("family"));
    }

    [Fact]
    public void A_model_keeps_no_kernel_alive_after_its_balance()
    {
        Model model = Model.Fit(Runs.Smooth, "d ~ x1 + x2");
        model.Balance();
        Assert.DoesNotContain(Reachable(model), one => one is Kernel or KernelFamily);
    }

    [Fact]
    public void A_model_gives_every_thread_the_same_numbers()
    {
        static string Use(Model model) =>
            $"{model.Balance()}{model.Effect("qte(y)")}{model.Regress("y ~ d")}{model.Weights[0]:R}";

        string alone = Use(Model.Fit(Runs.Smooth, "d ~ x1 + x2"));
        Model shared = Model.Fit(Runs.Smooth, "d ~ x1 + x2");
        Assert.All(Enumerable.Range(0, 8).AsParallel().Select(_ => Use(shared)).ToArray(), text =>
            Assert.Equal(alone, text)
        );
    }

    /// <summary>Every object that fields and elements lead to.</summary>
    private static HashSet<object> Reachable(object root)
    {
        const System.Reflection.BindingFlags Own =
            System.Reflection.BindingFlags.Instance
            | System.Reflection.BindingFlags.Public
            | System.Reflection.BindingFlags.NonPublic
            | System.Reflection.BindingFlags.DeclaredOnly;
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object?>([root]);
        while (pending.TryPop(out object? next))
        {
            if (
                next is null or System.Reflection.MemberInfo or System.Reflection.Pointer
                || next.GetType().IsPrimitive
                || !seen.Add(next)
            )
            {
                continue;
            }

            if (next is Array array && !array.GetType().GetElementType()!.IsPrimitive)
            {
                array.Cast<object?>().ToList().ForEach(pending.Push);
            }

            for (Type? type = next.GetType(); type is not null; type = type.BaseType)
            {
                Array.ForEach(type.GetFields(Own), field => pending.Push(field.GetValue(next)));
            }
        }

        return seen;
    }
}
