namespace Ips.Benchmarks;

/// <summary>One trial of the <see cref="Sweep"/>.</summary>
/// <param name="Setup">The statements up to and with the model <c>m</c>.</param>
/// <param name="Subject">An estimand or a regression's formula, with its models.</param>
/// <param name="Options">Those of the estimate.</param>
internal sealed record Combination(string Setup, string Subject, string Options)
{
    public static Combination Of(SweptStudy study, string[] chosen, string statistic)
    {
        string? Value(string name) =>
            Array.Find(chosen, option => option.StartsWith($"{name}=", StringComparison.Ordinal))?[(name.Length + 1)..];
        bool Has(string name) => Value(name) is not null;

        string treatment =
            Has("instrument") ? "took"
            : Has("arms") ? "arm"
            : study.Treatment;
        bool isImputed = chosen.Contains(SweptStudy.Impute);
        string[] ofModel = [.. study.Design, .. study.ModelOptions.Intersect(chosen).Except([SweptStudy.Impute])];
        string terms = isImputed || Has("missing") ? "x + gaps" : "x + w";
        string settings = string.Join(", ", Has("method") ? ofModel : [.. ofModel, study.Method]);
        string model = $"model m = {treatment} ~ {terms} | {settings}";

        string letters = Value("target") switch
        {
            "treated" => "tt",
            "control" => "tu",
            "overlap" => "to",
            _ => "te",
        };
        string[] parts = statistic
            .Replace("{0}", Has("observed") ? "_seen" : "", StringComparison.Ordinal)
            .Replace("@", treatment == "arm" ? "factor(arm)" : treatment, StringComparison.Ordinal)
            .Replace("#", letters, StringComparison.Ordinal)
            .Split(" | ");
        bool namesPopulation = statistic.Contains('#', StringComparison.Ordinal);
        string[] among = Has("target") && !namesPopulation ? [$"among={Value("target")}"] : [];
        string subject = parts[0].Contains(" using ", StringComparison.Ordinal) ? parts[0] : $"{parts[0]} using m";

        // The factors of a product need the same sampling design.
        string[] shared = [.. chosen.Intersect(["sampling=s", "cluster=school"]), "method=mle", "subset=!died & t < 4"];
        string[] stay = subject.Contains("stay", StringComparison.Ordinal)
            ? [$"model stay = lost ~ x | design=dropout, {string.Join(", ", shared)}"]
            : [];
        string[] imputation = isImputed ? [study.Imputation] : [];
        return new Combination(
            string.Join('\n', [.. study.Before, .. imputation, .. stay, model]),
            namesPopulation && Has("instrument") && !Has("target") ? $"l{subject}" : subject,
            string.Join(", ", [.. parts[1..], .. among, .. study.EstimateOptions.Intersect(chosen)])
        );
    }

    /// <summary>It gives the results <c>plain</c> and <c>drawn</c>.</summary>
    public string Script(int draws)
    {
        string keyword = Subject.Contains('~', StringComparison.Ordinal) ? "regress" : "effect";
        return $"""
            data study
            {Setup}
            {keyword} plain = {Subject} | level=0.95{(Options.Length > 0 ? ", " : "")}{Options}
            {keyword} drawn = {Subject} | bootstrap={draws}{(Options.Length > 0 ? ", " : "")}{Options}
            """;
    }

    public override string ToString() => $"{Setup.ReplaceLineEndings("; ")}; {Subject}; {Options}";
}
