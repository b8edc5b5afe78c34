namespace Ips.Tests.Project;

/// <summary>The scripts of docs/studies.md, each run on its real data.</summary>
public sealed class StudyTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Catheters_raise_the_risk_of_death_and_the_survival_curve_agrees()
    {
        RunResult study = Run("rhc", "rhc.csv");
        EffectEstimate risk = study.Get<Effect>("risk").Estimates[0];
        EffectEstimate alive = study.Get<Effect>("alive").Estimates[^1];
        Runs.Within(1.15, risk.Estimate, 0.005);

        // Nobody is censored before day 30.
        Runs.Near([1 - risk.Treated, 1 - risk.Control], [alive.Treated, alive.Control], 1e-9);
    }

    [SkippableFact]
    public void Survey_controls_recover_the_experiment()
    {
        RunResult study = Run("nsw", "nsw_psid.csv", "nsw.csv");
        const double DehejiaAndWahba = 1794;
        Runs.Within(DehejiaAndWahba, study.Get<Effect>("benchmark").Estimates[0].Estimate, 0.5);
        Assert.All([.. study.Get<Effect>("weighted").Estimates, .. study.Get<Effect>("robust").Estimates], one =>
            Assert.InRange(DehejiaAndWahba, one.Lower, one.Upper)
        );
    }

    [SkippableFact]
    public void Training_has_the_published_quantile_effects()
    {
        RunResult study = Run("jtpa", "jtpa_men.csv");
        Runs.Within(1653, study.Get<Effect>("average").Estimates[0].Estimate, 0.5);
        Assert.Equal(
            [121, 702, 1544, 3131, 3378],
            study
                .Get<Regression>("given")
                .Estimates.Where(one => one.Term == "training")
                .Select(one => Math.Round(one.Estimate))
        );
    }

    [SkippableFact]
    public void A_higher_minimum_wage_has_the_effect_that_R_s_did_gives()
    {
        RunResult study = Run("minimum-wage", "mpdta.csv");
        Runs.Within(-0.0804, study.Get<Effect>("study").Estimates.First(one => one.Model == "logit").Estimate, 5e-5);
        Assert.Empty(study.Warnings);
    }

    [SkippableFact]
    public void Progression_of_MGUS_has_the_crude_ratios_of_R_s_survival_and_cmprsk()
    {
        RunResult study = ToPaper("mgus2", "mgus2.csv");
        Runs.Within(-0.229, study.Get<Regression>("fine_gray").Find("male", "crude").Estimate, 5e-4);
        Runs.Within(-0.059, study.Get<Regression>("cox").Find("male", "crude").Estimate, 5e-4);
    }

    [SkippableFact]
    public void Medicaid_has_the_trimmed_effect_and_warns_of_its_weights()
    {
        RunResult study = ToPaper("medicaid", "medicaid.csv.gz");
        Runs.Within(-2.25, study.Get<Effect>("study").Estimates[0].Estimate, 0.005);
        Assert.Equal(["few-effective", "imbalance"], study.Warnings.Select(warning => warning.Code).Distinct());
    }

    [SkippableFact]
    public void Quitting_adds_the_weight_that_Hernan_and_Robins_found()
    {
        RunResult study = ToPaper("nhefs", "nhefs.csv");
        Runs.Within(3.496, study.Get<Effect>("gain").Estimates[0].Estimate, 5e-4);
        Assert.Empty(study.Warnings);
    }

    private RunResult ToPaper(string name, string file)
    {
        RunResult study = Execute(name, [file]);
        Assert.True(File.Exists(scratch.PathOf($"out/{name}.docx")));
        return study;
    }

    private RunResult Run(string name, params string[] files)
    {
        RunResult study = Execute(name, files);
        Assert.All(study.Warnings, warning => Assert.Equal("few-draws", warning.Code));
        Assert.Contains("Findings", File.ReadAllText(scratch.PathOf($"out/{name}.html")), StringComparison.Ordinal);
        return study;
    }

    private RunResult Execute(string name, string[] files)
    {
        Array.ForEach(files, file => File.Copy(Places.Shared($"data/{file}"), scratch.PathOf(file)));
        string text = File.ReadAllText(Places.InRepository($"scripts/{name}.ips"));
        string quick = text.Replace("bootstrap=200", "bootstrap=2", StringComparison.Ordinal)
            .Replace("copies=20", "copies=2", StringComparison.Ordinal);
        return Runs.Succeeded(Script.Load(scratch.Write("study.ips", quick)).Run());
    }
}
