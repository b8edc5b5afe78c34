namespace Ips.Runtime.Analysis.Methods;

/// <summary>A work that the methods paragraph can cite.</summary>
internal sealed record Source(string Citation, string Reference)
{
    public static Source Ips { get; } =
        new(
            "Sant'Anna, Song and Xu 2022",
            "Sant'Anna, P. H. C., Song, X. and Xu, Q. (2022). Covariate distribution balance via propensity scores. "
                + "Journal of Applied Econometrics 37, 1093–1120."
        );

    public static Source Cbps { get; } =
        new(
            "Imai and Ratkovic 2014",
            "Imai, K. and Ratkovic, M. (2014). Covariate balancing propensity score. "
                + "Journal of the Royal Statistical Society, Series B 76, 243–263."
        );

    public static Source Entropy { get; } =
        new(
            "Hainmueller 2012",
            "Hainmueller, J. (2012). Entropy balancing for causal effects. Political Analysis 20, 25–46."
        );

    public static Source Tilting { get; } =
        new(
            "Graham, Pinto and Egel 2012",
            "Graham, B. S., Pinto, C. C. X. and Egel, D. (2012). Inverse probability tilting for moment condition models "
                + "with missing data. Review of Economic Studies 79, 1053–1079."
        );

    public static Source Incidence { get; } =
        new(
            "Aalen and Johansen 1978",
            "Aalen, O. O. and Johansen, S. (1978). An empirical transition matrix for non-homogeneous Markov chains based on "
                + "censored observations. Scandinavian Journal of Statistics 5, 141–150."
        );

    public static Source FineGray { get; } =
        new(
            "Fine and Gray 1999",
            "Fine, J. P. and Gray, R. J. (1999). A proportional hazards model for the subdistribution of a competing risk. "
                + "Journal of the American Statistical Association 94, 496–509."
        );

    public static Source Staggered { get; } =
        new(
            "Callaway and Sant'Anna 2021",
            "Callaway, B. and Sant'Anna, P. H. C. (2021). Difference-in-differences with multiple time periods. "
                + "Journal of Econometrics 225, 200–230."
        );

    public static Source Histories { get; } =
        new(
            "Robins, Hernán and Brumback 2000",
            "Robins, J. M., Hernán, M. A. and Brumback, B. (2000). Marginal structural models and causal inference in "
                + "epidemiology. Epidemiology 11, 550–560."
        );

    public static Source EffectCurve { get; } =
        new(
            "Semenova and Chernozhukov 2021",
            "Semenova, V. and Chernozhukov, V. (2021). Debiased machine learning of conditional average treatment effects and "
                + "other causal functions. Econometrics Journal 24, 264–289."
        );

    public static Source Rubin { get; } =
        new("Rubin 1987", "Rubin, D. B. (1987). Multiple Imputation for Nonresponse in Surveys. Wiley.");

    public static Source Chained { get; } =
        new(
            "van Buuren and Groothuis-Oudshoorn 2011",
            "van Buuren, S. and Groothuis-Oudshoorn, K. (2011). mice: Multivariate imputation by chained equations in R. "
                + "Journal of Statistical Software 45(3), 1–67."
        );

    public static Source Overlap { get; } =
        new(
            "Li, Morgan and Zaslavsky 2018",
            "Li, F., Morgan, K. L. and Zaslavsky, A. M. (2018). Balancing covariates via propensity score weighting. "
                + "Journal of the American Statistical Association 113, 390–400."
        );

    public static Source Kappa { get; } =
        new(
            "Abadie 2003",
            "Abadie, A. (2003). Semiparametric instrumental variable estimation of treatment response models. "
                + "Journal of Econometrics 113, 231–263."
        );

    public static Source Wald { get; } =
        new(
            "Uysal 2011",
            "Uysal, S. D. (2011). Three essays on doubly robust estimation methods. PhD dissertation, University of Konstanz."
        );

    public static Source OddsBounds { get; } =
        new(
            "Tan 2006",
            "Tan, Z. (2006). A distributional approach for causal inference using propensity scores. "
                + "Journal of the American Statistical Association 101, 1619–1637."
        );

    public static Source BoundIntervals { get; } =
        new(
            "Zhao, Small and Bhattacharya 2019",
            "Zhao, Q., Small, D. S. and Bhattacharya, B. B. (2019). Sensitivity analysis for inverse probability weighting "
                + "estimators via the percentile bootstrap. Journal of the Royal Statistical Society, Series B 81, 735–761."
        );

    public static Source Test { get; } =
        new(
            "Sant'Anna and Song 2019",
            "Sant'Anna, P. H. C. and Song, X. (2019). Specification tests for the propensity score. "
                + "Journal of Econometrics 210, 379–404."
        );
}

/// <summary>The works that a text has cited so far.</summary>
internal sealed class Bibliography
{
    private readonly HashSet<Source> cited = [];

    public IEnumerable<string> References => cited.Select(source => source.Reference).Order(StringComparer.Ordinal);

    /// <summary>The citation in brackets.</summary>
    public string Cite(params Source[] sources)
    {
        cited.UnionWith(sources);
        return $"({string.Join("; ", sources.Select(source => source.Citation))})";
    }
}
