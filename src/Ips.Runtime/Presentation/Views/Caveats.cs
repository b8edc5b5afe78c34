namespace Ips.Runtime.Presentation.Views;

/// <summary>
/// What a reader should know of a result's warnings: the trouble, without the script's names or the advice.
/// </summary>
internal static class Caveats
{
    private static readonly Dictionary<string, string> ByCode = new()
    {
        ["imbalance"] = "The weights leave a covariate unbalanced.",
        ["few-effective"] = "An arm has few effective rows, so intervals may be too short.",
        ["few-events"] = "An arm has few events, so intervals may be too short.",
        ["few-at-risk"] = "Few rows of an arm are at risk at some time.",
        ["few-clusters"] = "There are few clusters, so intervals may be too short.",
        ["small-arm"] = "An arm has few rows for its terms, so intervals may be too short.",
        ["small-cohort"] = "A cohort has few units, so its intervals may be too short.",
        ["few-draws"] = "The bootstrap has few draws.",
        ["draws-failed"] = "Some bootstrap draws failed, and are left out.",
        ["few-copies"] = "The imputed copies are few for the missing information.",
        ["imputed-without"] = "The imputation left out the treatment or the outcome, which biases the estimate.",
        ["outcome-in-score"] = "The outcome is also a covariate of the weights.",
        ["chosen-by-outcome"] = "Rows were chosen or grouped by their outcome, so this is not the treatment's effect.",
        ["curve-imbalance"] = "The weights leave the covariates unbalanced along the curve.",
        ["unclustered"] = "Rows of one unit are taken as independent.",
        ["outcome-codes"] = "The outcome's codes are averaged as numbers.",
        ["omitted-covariate"] = "The terms leave out a covariate that the estimate needs.",
        ["competing-events"] = "Other kinds of event count as censoring.",
        ["empty-risk-set"] = "For a while no one in an arm is at risk.",
        ["extreme-quantile"] = "Few rows lie beyond some quantile.",
        ["discrete-outcome"] = "Many rows share one value of the outcome, so a quantile's error is doubtful.",
        ["sparse-dose"] = "Few rows lie near some dose.",
        ["weak-instrument"] = "The instrument is weak.",
        ["separation"] = "Some rows are predicted perfectly.",
    };

    public static IEnumerable<string> Of(IEnumerable<Result> results) =>
        results
            .SelectMany(result => result.Warnings)
            .Select(warning => ByCode.GetValueOrDefault(warning.Id))
            .OfType<string>()
            .Distinct();
}
