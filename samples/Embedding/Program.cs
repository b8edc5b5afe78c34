using Ips;

// Older workers train less and earn more. Training adds 2 to the wage.
var random = new Random(1);
Table workers = Table.FromRecords(
    Enumerable
        .Range(0, 2000)
        .Select(_ =>
        {
            int age = random.Next(20, 60);
            bool trained = random.NextDouble() < 1 / (1 + Math.Exp(0.08 * (age - 40)));
            return new
            {
                Age = age,
                Trained = trained,
                Wage = 10 + (0.2 * age) + (trained ? 2 : 0) + random.NextDouble(),
            };
        })
);

// With no script.
Model model = Model.Fit(workers, "Trained ~ Age");
EffectEstimate ate = model.Effect("ate(Wage)").Estimates[0];
Console.WriteLine($"ATE {ate.Estimate:F2} (standard error {ate.StandardError:F2})");
Console.WriteLine($"Score at age 30: {model.Predict(new Table(1).With("Age", [30]))[0]:F2}");

// With a script, compiled once and run for each age group. It is our own script, so it may use C#.
Script script = Script.Compile(
    """
    param from = 20
    data workers
    keep Age >= from & Age < from + 20
    model m = Trained ~ Age
    effect median = qte(Wage) using m | at=0.5
    csharp { Print($"{Data.RowCount} workers"); }
    """,
    new ScriptOptions { AllowCSharp = true, Files = FilePolicy.None }
);
foreach (int from in (int[])[20, 40])
{
    RunResult run = script.Run(
        new RunOptions
        {
            Tables = new Dictionary<string, Table> { ["workers"] = workers },
            Parameters = new Dictionary<string, object> { ["from"] = from },
        }
    );
    Console.WriteLine(
        $"From age {from}: median effect {run.Get<Effect>("median")["m"].Estimate:F2} on {run.Output[0]}"
    );
}
