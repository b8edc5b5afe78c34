using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Checks;

namespace Ips;

/// <summary>
/// The test of Sant'Anna and Song (2019). A small p-value says that the score's form does not fit the data.
/// </summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class SpecificationTest : Result
{
    internal SpecificationTest(string name, IReadOnlyList<Model> models, int draws, long? seed, Workspace workspace)
        : base(name, [])
    {
        models.ToList().ForEach(model => RequireSuitable(model.Plan));
        Draws = draws;
        Rows =
        [
            .. models.Select(model => new TestRow(
                model,
                ScoreTest.Of(model.Score, draws, workspace.SeedFor(seed), workspace.Compute)
            )),
        ];
    }

    /// <summary>One for each model.</summary>
    public IReadOnlyList<TestRow> Rows { get; }

    internal int Draws { get; }

    internal static void RequireSuitable(ModelPlan model)
    {
        model.RequireScore("form to test");
        model.RequireOneCopy("a test of its form", "Look at its balance instead.");
        model.RequireTwoArms("The specification test", "Look at its balance, or test a model of two of the arms.");
    }
}

/// <summary>
/// The specification test of one model. The p-values are NaN for a saturated model, which cannot be wrong.
/// </summary>
/// <remarks>It is immutable, and safe to share between threads.</remarks>
public sealed class TestRow
{
    private readonly ScoreTest test;

    internal TestRow(Model model, ScoreTest test) => (Fitted, this.test) = (model, test);

    /// <summary>The model's name.</summary>
    public string Model => Fitted.Name;

    /// <summary>The Kolmogorov-Smirnov statistic.</summary>
    public double Ks => test.Ks;

    /// <summary>Its p-value.</summary>
    public double KsP => test.KsP;

    /// <summary>The Cramér-von Mises statistic.</summary>
    public double Cvm => test.Cvm;

    /// <summary>Its p-value.</summary>
    public double CvmP => test.CvmP;

    internal Model Fitted { get; }
}
