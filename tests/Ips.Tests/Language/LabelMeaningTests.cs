using Ips.Runtime.Data;
using Ips.Runtime.Design;

namespace Ips.Tests.Language;

/// <summary>Which value is treated, and which is the event, when the values have labels.</summary>
public sealed class LabelMeaningTests
{
    private static readonly Table Cohort = Runs.Cohort;

    [Theory]
    [InlineData("Dead", "Alive")]
    [InlineData("died", "discharged")]
    [InlineData("relapse", "censored")]
    [InlineData("Failure", "Success")]
    [InlineData("Yes", "No")]
    [InlineData("1", "0")]
    public void An_event_follows_its_labels(string yes, string no)
    {
        double Survival(Table table) =>
            Model.Fit(table, "d ~ x1 | method=mle").Effect("survival(abs(y), ill) | at=1").Estimates[0].Estimate;

        var coded = new NumberColumn([.. Cohort["ill"].Select(value => 1 - value)])
        {
            Labels = new Dictionary<double, string> { [0] = yes, [1] = no },
        };
        Assert.Equal(Survival(Cohort), Survival(Cohort.With("ill", coded)));
        Assert.Equal(Survival(Cohort), Survival(WithFactor("ill", yes, no)));
    }

    [Theory]
    [InlineData("case", "control", "d", "case", false)]
    [InlineData("active", "standard", "factor(d)", "active", false)]
    [InlineData("A", "B", "d", "B", true)]
    [InlineData("A", "B", "relevel(d, \"B\")", "A", false)]
    [InlineData("case", "control", "factor(d, levels=[\"case\", \"control\"])", "control", false)]
    public void Labels_outrank_a_factor_s_order_but_not_a_script_s(
        string first,
        string second,
        string treatment,
        string treated,
        bool isAssumed
    )
    {
        Model model = Model.Fit(WithFactor("d", first, second), $"{treatment} ~ x1 | method=mle");
        Assert.Equal(treated, model.Arms[1]);
        Assert.Equal(isAssumed, model.Warnings.Any(warning => warning.Code == "treated-assumed"));
    }

    [Fact]
    public void A_code_with_no_label_does_not_outrank_a_word() =>
        Assert.Equal([0, 1], LabelWords.OfTreatment.Meanings(["1", "Exposed"]));

    private static Table WithFactor(string name, string one, string zero) =>
        Cohort.With(
            name,
            new TextColumn([.. Cohort[name].Select(value => value == 1 ? one : zero)])
            {
                LevelOrder = [one, zero],
                IsOrderImported = true,
            }
        );
}
