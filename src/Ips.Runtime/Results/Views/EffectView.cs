using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Output;

namespace Ips.Runtime.Results.Views;

/// <summary>An effect's models side by side.</summary>
internal sealed partial class EffectView(Effect effect) : View
{
    /// <summary>As in "effect of d on the mean of y for everyone".</summary>
    public string Meaning
    {
        get
        {
            Model[] models = [.. effect.Parts.Select(part => part.Model)];
            string ratio = Request.Contrast.IsRatio
                ? $", as {(Request.Contrast.NeedsShares ? "an" : "a")} {Request.Contrast.Title}"
                : "";
            Labels labels = Labels.Of(models[0]);
            string outcome = labels.Column(effect.Statement.Outcomes()[0].ToString());
            string groups = effect.Statement.Options["by"] is { } by ? $", by {labels.Categories(by)}" : "";
            return $"effect of {EstimateText.Treatment(models)} on the {Request.Statistic.Name} of {outcome} "
                + $"for {EstimateText.People(Request.Population, Request.Filter.Trim, models)}{ratio}{groups}";
        }
    }

    private EffectRequest Request => effect.Parts[0].Request;

    private string Title => $"effect {effect.Name}: {effect.Estimand}({effect.Outcome}), the {Meaning}";

    public override IEnumerable<Grid> Summary() => [new EffectTable(effect, isFull: false, Decimals).Build(Title)];

    public override IEnumerable<Grid> Full() => [new EffectTable(effect, isFull: true, Decimals).Build(Title)];

    public override IEnumerable<Grid> Saved() =>
        [EstimateText.WithWarnings(new EffectTable(effect, isFull: false, Decimals).Build($"The {Meaning}"), effect)];

    public override IEnumerable<(string List, Fields Record)> Records() =>
        effect.Estimates.Select(one => ("effects", Record(one)));

    private Fields Record(EffectEstimate one) =>
        new()
        {
            ["name"] = effect.Name,
            ["model"] = one.Model,
            ["estimand"] = effect.Estimand,
            ["outcome"] = effect.Outcome,
            ["at"] = one.At,
            ["estimate"] = one.Estimate,
            ["se"] = one.StandardError,
            ["lower"] = one.Lower,
            ["upper"] = one.Upper,
            ["p"] = one.P,
            ["level"] = Request.Uncertainty.Level,
            ["treated"] = one.Treated,
            ["control"] = one.Control,
            ["converged"] = one.Converged,
            ["no_effect_p"] = one.NoEffectP,
            ["constant_effect_p"] = one.ConstantEffectP,
            ["failed_draws"] = one.Part.Numbers.Bootstrap?.Failures.Count,
            ["unconverged_draws"] = one.Part.Numbers.Bootstrap?.Unconverged,
            ["seed"] =
                Request.Uncertainty.Draws > 0 || Request.Uniform || Request.Adjust is Effects.Learners.CrossFittedModel
                    ? (double)Request.Uncertainty.Seed
                    : null,
            ["contrast"] = Request.Contrast.Name,
            ["population"] = Request.Population.Name,
            ["group"] = one.Group,
            ["arm"] = one.Arm,
            ["treated_se"] = one.TreatedStandardError,
            ["control_se"] = one.ControlStandardError,
            ["effective_treated"] = one.EffectiveTreated,
            ["effective_control"] = one.EffectiveControl,
            ["largest_smd"] = one.Part.Checks[one.Point.Group].LargestGap,
            ["equal_p"] = one.EqualGroupsP,
            ["arms_equal_p"] = one.EqualArmsP,
            ["e_value"] = one.EValue,
            ["r2"] = one.Part.Numbers.Explained?.Learner,
            ["r2_linear"] = one.Part.Numbers.Explained?.Linear,
        };
}
