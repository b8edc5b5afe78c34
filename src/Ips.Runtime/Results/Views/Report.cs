using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;

namespace Ips.Runtime.Results.Views;

/// <summary>One page of everything that a script has done.</summary>
internal sealed class Report(string title)
{
    /// <summary>A longer curve is drawn, and its table is folded away.</summary>
    private const int MostPointsShown = 5;

    private readonly HtmlPage page = new(title);
    private int figures;

    /// <summary>Where the data came from and which rows were kept, a sentence for each step.</summary>
    public required IReadOnlyList<string> DataSteps { get; init; }

    public required View? Data { get; init; }

    public required IReadOnlyList<Result> Results { get; init; }

    public required IReadOnlyList<Diagnostic> Warnings { get; init; }

    public required IReadOnlyList<string> Printed { get; init; }

    /// <summary>The version, seeds and parameters, a sentence for each.</summary>
    public required IReadOnlyList<string> Provenance { get; init; }

    public required string Script { get; init; }

    public string Write(Compute compute)
    {
        Section("Warnings", Warnings, warning => page.Paragraph($"{warning.Message} [{warning.Code}]", "warning"));
        Section("Data", DataSteps, step => page.Paragraph(step, "step"));
        foreach (Model model in Results.OfType<Model>())
        {
            new ModelView(model)
                .LeftOut()
                .ToList()
                .ForEach(fact => page.Paragraph($"Model {model.Name}: {fact}", "step"));
        }

        if (Data is not null)
        {
            page.Folded("The columns", () => Data.Summary().ToList().ForEach(page.Table));
        }

        Section("Effects", Results.OfType<Effect>(), AddEffect);
        Section("Regressions", Results.OfType<Regression>(), AddWithFigure);
        Section("Sensitivity", Results.OfType<Sensitivity>(), AddWithFigure);
        Section("Simulations", Results.OfType<Simulation>(), AddTables);
        Section("Models", Results.OfType<Model>(), model => AddModel(model, compute));
        Section("Checks", Results.Where(result => result is Balance or SpecificationTest), check =>
            page.Table(check.View.Summary().Last())
        );
        Section("Output of C#", Printed.Count > 0 ? [string.Join('\n', Printed)] : Array.Empty<string>(), page.Code);
        Section("How this was made", Provenance, line => page.Paragraph(line, "step"));
        page.Code(Script);
        return page.ToString();
    }

    private void Section<T>(string heading, IEnumerable<T> items, Action<T> add)
    {
        List<T> all = [.. items];
        if (all.Count > 0)
        {
            page.Section(heading);
            all.ForEach(add);
        }
    }

    private void AddTables(Result result) => result.View.Summary().ToList().ForEach(page.Table);

    private void AddFigure(Canvas canvas) => page.Figure(canvas.ToSvg($"figure{++figures}"));

    private void AddWithFigure(Result result)
    {
        result.View.Saved().ToList().ForEach(page.Table);
        AddFigure(result.View.Plot(null));
    }

    private void AddEffect(Effect effect)
    {
        var view = new EffectView(effect);
        Grid table = view.Saved().Single();
        string heading = $"{table.Title} ({effect.Name})";
        page.Table(
            effect.Parts[0].Request.At.Length <= MostPointsShown ? table with { Title = heading } : new Grid(heading)
        );
        if (effect.Estimates.Count > effect.Parts.Count)
        {
            AddFigure(view.Plot(null));
        }

        page.Folded("All the numbers", () => page.Table(view.Full().Single()));
    }

    private void AddModel(Model model, Compute compute)
    {
        var view = new ModelView(model);
        BalanceRow[] balance = Balance.Compare(model, null, compute);
        AddTables(model);
        AddFigure(view.Plot(null));
        if (balance.Length > 0)
        {
            AddFigure(new Figures.BalanceFigure([model], balance).Draw());
            page.Folded("Balance by column", () =>
                BalanceView.Columns($"Balance of {model.Label}", model, balance).ToList().ForEach(page.Table)
            );
        }

        page.Folded("Coefficients", () => page.Table(view.CoefficientGrid($"Coefficients of {model.Label}", [])));
    }
}
