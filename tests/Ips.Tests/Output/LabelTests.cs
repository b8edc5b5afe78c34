using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Presentation.Views;

namespace Ips.Tests.Output;

public sealed class LabelTests
{
    private const string Study = """
        let g = ifelse(x3 > 0, "a:b", "c")
        let k = 1 + (x4 > 0)
        let `odd name` = x2
        model m = d ~ x1 * g + factor(k) + I(x1^2) + poly(w1, 2) + log(abs(`odd name`)) + w2:w3
        label x1 = "Age, years"
        label k = "Education"
        label w1 = "Weight"
        label `odd name` = "Income"

        """;

    [Theory]
    [InlineData("(Intercept)", "(Intercept)")]
    [InlineData("x1", "Age, years")]
    [InlineData("gc", "g: c")]
    [InlineData("x1:gc", "Age, years × g: c")]
    [InlineData("factor(k)2", "Education: 2")]
    [InlineData("I(x1^2)", "(Age, years)^2")]
    [InlineData("poly(w1, 2)2", "Weight: degree 2")]
    [InlineData("log(abs(`odd name`))", "log(abs(Income))")]
    [InlineData("w2:w3", "w2:w3")]
    [InlineData("x1:ga:b:factor(k)2", "Age, years × g: a:b × Education: 2")]
    public void A_term_is_named_by_its_labels_and_levels(string term, string shown)
    {
        Model model = Fit(Study);
        DesignColumn column = model
            .Plan.Frame.Design.Columns.Concat(model.Regress("y ~ x1:g:factor(k)").Parts[0].Question.Regression!.Columns)
            .First(one => one.Name == term);
        Assert.Equal((shown, shown), (Labels.Of(model).Term(column), Labels.Of(model).Regressor(column)));
    }

    [Fact]
    public void A_label_stays_with_the_column_that_it_was_given_to()
    {
        Model model = Fit(
            "label x1 = \"Age\"\nlet x1 = x1 / 10\nmodel m = d ~ x1\nlet x1 = x2\nlabel x1 = \"Income\"\ndata study\nlabel y = \"Other\""
        );
        string Column(string name) => Labels.Of(model).Column(Nodes.Name(name)!);

        Assert.Equal(("Age", "x1", "y"), (Term(model, "x1"), Column("x1"), Column("y")));
    }

    [Fact]
    public void A_file_s_labels_name_splines_bins_and_levels()
    {
        var sex = new Ips.Runtime.Data.NumberColumn([.. Runs.Smooth["x3"].Select(x => x > 0 ? 1.0 : 0)])
        {
            Title = "Sex",
            Labels = new Dictionary<double, string> { [0] = "male", [1] = "female" },
        };
        Table table = Runs.Smooth.With("sex", sex).With("x1", Runs.Smooth.Find("x1")! with { Title = "Age" });
        string text = Runs.Text(
            "model m = d ~ ns(x1, 2) + factor(sex) + cut(x2, [-9, 0, 9])\nlabel x2 = \"Pay\"\nshow m",
            table
        );
        Assert.Matches(@"(?s)Age: spline 2 .*Sex: female .*Pay: \(0,9\] ", text);
        Assert.Equal("Sex: female × Age", Term(Runs.Ok("model m = d ~ sex * x1", table).Get<Model>("m"), "sex:x1"));
    }

    [Fact]
    public void Covariates_with_one_label_are_told_apart() =>
        Assert.Equal("Pay (x2)", Term(Fit("model m = d ~ x1 + x2\nlabel x1 = \"Pay\"\nlabel x2 = \"Pay\""), "x2"));

    [Fact]
    public void A_label_needs_a_column() =>
        Assert.Contains("no column 'x9' to label", Runs.Error("label x9 = \"a\"").Message, StringComparison.Ordinal);

    private static Model Fit(string statements) => Runs.Ok(statements).Get<Model>("m");

    private static string Term(Model model, string name) => Labels.Of(model).Term(model.Plan.Frame.Design[name]);
}
