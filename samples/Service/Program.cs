// Fits a score once, and then serves it to any number of requests at a time.
//   dotnet run --project samples/Service -- --data study.csv --formula "trained ~ age + educ + region"
//   curl localhost:5000/scores --json '[{"age": 30, "educ": 16, "region": "north"}]'
using System.Text.Json;
using Ips;

WebApplication app = WebApplication.CreateSlimBuilder(args).Build();
string Setting(string name) => app.Configuration[name] ?? throw new InvalidOperationException($"Give --{name}.");

// A model is immutable, so the requests can share it with no lock.
Model model = await Model.FitAsync(Table.Read(Setting("data")), ModelSpec.Parse(Setting("formula")));
if (!model.Converged)
{
    throw new InvalidOperationException($"The fit did not converge. {string.Join(' ', model.Warnings)}");
}

app.MapPost("/scores", (List<Dictionary<string, JsonElement>> people) =>
{
    try
    {
        // A person with a missing value has no score, and JSON has no NaN.
        IReadOnlyList<double> scores = model.Predict(Table.FromRecords(people));
        return Results.Ok(scores.Select(score => double.IsNaN(score) ? (double?)null : score));
    }
    catch (IpsException error)
    {
        return Results.BadRequest(error.Message);
    }
});

await app.RunAsync();
