namespace Ips.Benchmarks;

/// <summary>A specification on a real data set.</summary>
internal sealed record Study(string File, string Preparation, string Formula, string Options, params string[] Effects)
{
    public static Study Pension { get; } =
        new(
            "pension.csv",
            "keep inc > 0\nlet age = (age - 25) / 39\nlet inc = (inc + 2652) / 244776\nlet fsize = fsize / 13\nlet educ = educ / 18\nlet loginc = log(inc)",
            "e401 ~ (inc + loginc + age + fsize + educ + hown + marr + twoearn + db + pira)^2 + I(inc^2) + I(loginc^2) + I(age^2) + I(fsize^2) + I(educ^2)",
            "",
            "ate(net_tfa)",
            "qte(net_tfa)",
            "ate(tw)",
            "qte(tw)"
        );

    public static IReadOnlyList<Study> All { get; } =
    [
        new(
            "jtpa_men.csv",
            "",
            "training ~ age + prevearn + married + hsorged + black + hispanic + wkless13 + class_tr + ojt_jsa + f2sms",
            ", instrument=assignmt, standardize=true",
            "late(earnings)",
            "lqte(earnings)"
        ),
        new(
            "rhc.csv",
            "",
            "swang1 ~ age + sex + race + edu + cat1 + ca + aps1 + scoma1 + meanbp1 + hrt1 + resp1 + temp1 + pafi1 + alb1 + hema1 + crea1 + surv2md1 + dnr1",
            ", treated=\"RHC\", standardize=true",
            "ate(dth30 == \"Yes\")",
            "att(dth30 == \"Yes\")",
            "ate(t3d30)"
        ),
        Pension,
        new(
            "nsw_cps.csv",
            "",
            "treat ~ age + education + black + hispanic + married + nodegree + re74 + re75",
            ", standardize=true",
            "ate(re78)",
            "att(re78)",
            "qtt(re78)"
        ),
    ];

    /// <summary>Null when the file is not there.</summary>
    public RunResult? Run(string options) =>
        Bench.Shared(File) is not { } path
            ? null
            : Script
                .Compile(
                    $"data study\n{Preparation}\nmodel m = {Formula} | "
                        + $"{options}{Options}\n{string.Join('\n', Effects.Select((effect, i) => $"effect e{i} = {effect} using m"))}"
                )
                .Run(new RunOptions { Tables = new Dictionary<string, Table> { ["study"] = Table.Read(path) } });
}
