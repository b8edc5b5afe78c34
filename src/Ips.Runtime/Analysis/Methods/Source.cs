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
            "Hainmueller, J. (2012). Entropy balancing for causal effects: a multivariate reweighting method to "
                + "produce balanced samples in observational studies. Political Analysis 20, 25–46."
        );

    public static Source Tilting { get; } =
        new(
            "Graham, Pinto and Egel 2012",
            "Graham, B. S., Pinto, C. C. X. and Egel, D. (2012). "
                + "Inverse probability tilting for moment condition models "
                + "with missing data. Review of Economic Studies 79, 1053–1079."
        );

    public static Source Incidence { get; } =
        new(
            "Aalen and Johansen 1978",
            "Aalen, O. O. and Johansen, S. (1978). "
                + "An empirical transition matrix for non-homogeneous Markov chains based on "
                + "censored observations. Scandinavian Journal of Statistics 5, 141–150."
        );

    public static Source FineGray { get; } =
        new(
            "Fine and Gray 1999",
            "Fine, J. P. and Gray, R. J. (1999). "
                + "A proportional hazards model for the subdistribution of a competing risk. "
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
            "Semenova, V. and Chernozhukov, V. (2021). "
                + "Debiased machine learning of conditional average treatment effects and "
                + "other causal functions. Econometrics Journal 24, 264–289."
        );

    public static Source Rubin { get; } =
        new("Rubin 1987", "Rubin, D. B. (1987). Multiple Imputation for Nonresponse in Surveys. Wiley.");

    public static Source Chained { get; } =
        new(
            "van Buuren and Groothuis-Oudshoorn 2011",
            "van Buuren, S. and Groothuis-Oudshoorn, K. (2011). mice: "
                + "Multivariate imputation by chained equations in R. "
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
            "Uysal, S. D. (2011). Three essays on doubly robust estimation methods. PhD dissertation, "
                + "University of Konstanz."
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
            "Zhao, Q., Small, D. S. and Bhattacharya, B. B. (2019). "
                + "Sensitivity analysis for inverse probability weighting "
                + "estimators via the percentile bootstrap. Journal of the Royal Statistical Society, Series B 81, "
                + "735–761."
        );

    public static Source Test { get; } =
        new(
            "Sant'Anna and Song 2019",
            "Sant'Anna, P. H. C. and Song, X. (2019). Specification tests for the propensity score. "
                + "Journal of Econometrics 210, 379–404."
        );

    public static Source Score { get; } =
        new(
            "Rosenbaum and Rubin 1983",
            "Rosenbaum, P. R. and Rubin, D. B. (1983). The central role of the propensity score in "
                + "observational studies for causal effects. Biometrika 70, 41–55."
        );

    public static Source SeveralArms { get; } =
        new(
            "Imbens 2000",
            "Imbens, G. W. (2000). The role of the propensity score in estimating dose-response functions. "
                + "Biometrika 87, 706–710."
        );

    public static Source DoseEntropy { get; } =
        new(
            "Tübbicke 2022",
            "Tübbicke, S. (2022). Entropy balancing for continuous treatments. Journal of Econometric Methods "
                + "11, 71–89."
        );

    public static Source Compliers { get; } =
        new(
            "Imbens and Angrist 1994",
            "Imbens, G. W. and Angrist, J. D. (1994). Identification and estimation of local average "
                + "treatment effects. Econometrica 62, 467–475."
        );

    public static Source Indicators { get; } =
        new(
            "Rosenbaum and Rubin 1984",
            "Rosenbaum, P. R. and Rubin, D. B. (1984). Reducing bias in observational studies using "
                + "subclassification on the propensity score. Journal of the American Statistical Association 79, "
                + "516–524."
        );

    public static Source DoublyRobust { get; } =
        new(
            "Robins, Rotnitzky and Zhao 1994",
            "Robins, J. M., Rotnitzky, A. and Zhao, L. P. (1994). Estimation of regression coefficients when "
                + "some regressors are not always observed. Journal of the American Statistical Association 89, "
                + "846–866."
        );

    public static Source RobustChanges { get; } =
        new(
            "Sant'Anna and Zhao 2020",
            "Sant'Anna, P. H. C. and Zhao, J. (2020). Doubly robust difference-in-differences estimators. "
                + "Journal of Econometrics 219, 101–122."
        );

    public static Source CrossFitting { get; } =
        new(
            "Chernozhukov et al. 2018",
            "Chernozhukov, V., Chetverikov, D., Demirer, M., Duflo, E., Hansen, C., Newey, W. and Robins, J. "
                + "(2018). Double/debiased machine learning for treatment and structural parameters. Econometrics "
                + "Journal 21, C1–C68."
        );

    public static Source Quantiles { get; } =
        new(
            "Firpo 2007",
            "Firpo, S. (2007). Efficient semiparametric estimation of quantile treatment effects. "
                + "Econometrica 75, 259–276."
        );

    public static Source Inequality { get; } =
        new(
            "Firpo and Pinto 2016",
            "Firpo, S. and Pinto, C. (2016). Identification and estimation of distributional impacts of "
                + "interventions using changes in inequality measures. Journal of Applied Econometrics 31, 457–486."
        );

    public static Source QuantileRegression { get; } =
        new(
            "Koenker and Bassett 1978",
            "Koenker, R. and Bassett, G. (1978). Regression quantiles. Econometrica 46, 33–50."
        );

    public static Source KaplanMeier { get; } =
        new(
            "Kaplan and Meier 1958",
            "Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations. "
                + "Journal of the American Statistical Association 53, 457–481."
        );

    public static Source Cox { get; } =
        new(
            "Cox 1972",
            "Cox, D. R. (1972). Regression models and life-tables. Journal of the Royal Statistical Society, "
                + "Series B 34, 187–220."
        );

    public static Source Schoenfeld { get; } =
        new(
            "Grambsch and Therneau 1994",
            "Grambsch, P. M. and Therneau, T. M. (1994). Proportional hazards tests and diagnostics based on "
                + "weighted residuals. Biometrika 81, 515–526."
        );

    public static Source Trimming { get; } =
        new(
            "Crump et al. 2009",
            "Crump, R. K., Hotz, V. J., Imbens, G. W. and Mitnik, O. A. (2009). Dealing with limited overlap "
                + "in estimation of average treatment effects. Biometrika 96, 187–199."
        );

    public static Source MissingOutcomes { get; } =
        new(
            "Seaman and White 2013",
            "Seaman, S. R. and White, I. R. (2013). Review of inverse probability weighting for dealing with "
                + "missing data. Statistical Methods in Medical Research 22, 278–295."
        );

    public static Source Survey { get; } =
        new(
            "Binder 1983",
            "Binder, D. A. (1983). On the variances of asymptotically normal estimators from complex surveys. "
                + "International Statistical Review 51, 279–292."
        );

    public static Source Bootstrap { get; } =
        new(
            "Efron 1979",
            "Efron, B. (1979). Bootstrap methods: another look at the jackknife. Annals of Statistics 7, " + "1–26."
        );

    public static Source EValue { get; } =
        new(
            "VanderWeele and Ding 2017",
            "VanderWeele, T. J. and Ding, P. (2017). Sensitivity analysis in observational research: "
                + "introducing the E-value. Annals of Internal Medicine 167, 268–274."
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
