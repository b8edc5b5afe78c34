using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Reports;

/// <summary>One page of everything that a script has done.</summary>
internal sealed class Report(string title, Compute compute)
{
    /// <summary>A longer curve is drawn, and its table is folded away.</summary>
    private const int MostPointsShown = 5;

    /// <summary>The least balanced covariates are drawn, as many as fill a printed page.</summary>
    private const int MostCovariates = 3;

    private readonly HtmlPage page = new(title);
    private readonly Dictionary<Model, BalanceRow[]> balances = [];

    /// <summary>Where the data came from and which rows were kept, a sentence for each step.</summary>
    public required IReadOnlyList<string> DataSteps { get; init; }

    public required View? Data { get; init; }

    public required IReadOnlyList<Result> Results { get; init; }

    public required IReadOnlyList<Diagnostic> Warnings { get; init; }

    public required IReadOnlyList<string> Printed { get; init; }

    /// <summary>The program's name and version.</summary>
    public required string Software { get; init; }

    /// <summary>The version, seeds and parameters, a sentence for each.</summary>
    public required IReadOnlyList<string> Provenance { get; init; }

    public required string Script { get; init; }

    /// <summary>Those that belong to no result, such as the data's.</summary>
    private Diagnostic[] OtherWarnings =>
        [
            .. Warnings.ExceptBy(
                Results.SelectMany(result => result.Warnings).Select(warning => (warning.Location, warning.Message)),
                warning => (warning.Location, warning.Message)
            ),
        ];

    public string Write()
    {
        Model[] models = [.. Results.OfType<Model>()];
        AddFindings();
        AddData(models);
        Section("Table 1", models.Where(model => !model.Spec.IsDose).OrderBy(EstimateWords.IsCrude), AddTableOne);
        Section("Effects", Results.OfType<Effect>(), AddEffect);
        Section("Regressions", Results.OfType<Regression>(), AddWithFigure);
        Section("Sensitivity", Results.OfType<Sensitivity>(), AddWithFigure);
        Section("Simulations", Results.OfType<Simulation>(), result => AddTables(result, View.Of(result).Summary()));
        Section("Models", models, AddModel);
        Section("Checks", Results.Where(result => result is Balance or SpecificationTest), AddCheck);
        Section("Output of C#", Printed.Count > 0 ? [string.Join('\n', Printed)] : Array.Empty<string>(), page.Code);
        if (models.Length > 0)
        {
            var methods = new Methods(Results, Software);
            page.Section("Methods");
            page.Paragraph(methods.Paragraph, "methods");
            methods.References.ToList().ForEach(reference => page.Paragraph(reference, "reference"));
        }

        Section("How this was made", Provenance, line => page.Paragraph(line, "step"));
        page.Code(Script);
        return page.ToString();
    }

    /// <summary>The models and the effect that a result is computed from.</summary>
    private static IEnumerable<Result> Beneath(Result result) =>
        result is Sensitivity sensitivity
            ? [sensitivity.Effect, .. Beneath(sensitivity.Effect)]
            : result.Parts.Select(part => part.Model);

    private string Anchor(Result result) => $"r{Results.TakeWhile(other => other != result).Count() + 1}";

    private BalanceRow[] BalanceOf(Model model) =>
        balances.TryGetValue(model, out BalanceRow[]? rows)
            ? rows
            : balances[model] = Balance.Compare(model, null, compute);

    private void Section<T>(string heading, IEnumerable<T> items, Action<T> add)
    {
        List<T> all = [.. items];
        if (all.Count > 0)
        {
            page.Section(heading);
            all.ForEach(add);
        }
    }

    private void AddFindings()
    {
        string? Sentence(Result result) =>
            result switch
            {
                Effect or Regression => Findings.OfEstimates(result),
                Sensitivity sensitivity => Findings.Of(sensitivity),
                Simulation simulation => Findings.Of(simulation),
                SpecificationTest test => Findings.Of(test),
                Model model => Findings.Of(model, BalanceOf(model)),
                _ => null,
            };

        List<HtmlPage.Item> items = [];
        foreach (Result result in Results.OrderBy(result => result is Model or SpecificationTest))
        {
            int warnings = Beneath(result).Append(result).Sum(one => one.Warnings.Count);
            if (Sentence(result) is { } sentence)
            {
                string link = warnings > 0 ? Wording.Count(warnings, "warning") : "details";
                items.Add(new HtmlPage.Item(sentence, link, Anchor(result), IsWarning: warnings > 0));
            }
        }

        if (items.Count > 0 && OtherWarnings.Length > 0)
        {
            string link = Wording.Count(OtherWarnings.Length, "warning");
            items.Add(new HtmlPage.Item("Check the data and the script too.", link, "data", IsWarning: true));
        }

        Section("Findings", items.Count > 0 ? [items] : Array.Empty<List<HtmlPage.Item>>(), page.List);
    }

    private void AddData(Model[] models)
    {
        page.Section("Data", "data");
        Array.ForEach(OtherWarnings, AddWarning);
        IEnumerable<string> leftOut = models.SelectMany(model =>
            new ModelView(model).LeftOut().Select(fact => $"Model {model.Name}: {fact}")
        );
        DataSteps.Concat(leftOut).ToList().ForEach(step => page.Paragraph(step, "step"));
        if (Data is not null)
        {
            page.Folded("The columns", () => Data.Summary().ToList().ForEach(page.Table));
        }
    }

    private void AddWarning(Diagnostic warning) => page.Paragraph($"{warning.Message} [{warning.Code}]", "warning");

    /// <summary>A result's heading, with its own warnings and those of the results beneath it.</summary>
    private void AddHeading(Result result, string heading)
    {
        page.Heading(heading, Anchor(result));
        Beneath(result).Prepend(result).SelectMany(one => one.Warnings).ToList().ForEach(AddWarning);
    }

    private void AddTables(Result result, IEnumerable<Grid> tables)
    {
        Grid[] all = [.. tables];
        AddHeading(result, all[0].Title);
        page.Cells(all[0]);
        Array.ForEach(all[1..], page.Table);
    }

    /// <summary>Weights that allow no table or plot must not cost the rest of the report.</summary>
    private void Try(Action add)
    {
        try
        {
            add();
        }
        catch (IpsException error)
        {
            page.Paragraph($"Not shown: {error.Message}");
        }
    }

    private void AddFigure(string description, Func<Canvas> draw) => Try(() => page.Figure(draw(), description));

    /// <summary>The first model's table is open, and the others' are folded.</summary>
    private void AddTableOne(Model model)
    {
        void Add() =>
            Try(() =>
                Array.ForEach(TableOne.Of(model, _ => [], compute), table => page.Table(table.ToGrid(null, null)))
            );
        if (model == Results.OfType<Model>().First())
        {
            Add();
        }
        else
        {
            page.Folded($"Table 1 of model {model.Label}", Add);
        }
    }

    private void AddWithFigure(Result result)
    {
        Grid table = View.Of(result).Summary().First();
        AddTables(result, [table with { Title = $"{View.Of(result).Saved().First().Title}{InBrackets(result)}" }]);
        AddFigure("The estimates of the table above", () => View.Of(result).Plot(null));
    }

    private static string InBrackets(Result result) => result.Name.Length > 0 ? $" ({result.Name})" : "";

    private void AddEffect(Effect effect)
    {
        var view = new EffectView(effect);
        Question question = view.Words.Question;
        AddHeading(effect, $"The {view.Words.Meaning}{InBrackets(effect)}");
        if (question.At.Length <= MostPointsShown || question.Over is Over.Event)
        {
            page.Cells(view.Summary().Single());
        }

        if (question.HasSteps || question.IsSustained)
        {
            AddFigure("Each arm's own curve", new ArmsFigure(effect, compute).Draw);
        }

        if (effect.Estimates.Count > 1)
        {
            AddFigure($"The {view.Words.Meaning}", () => view.Plot(null));
        }

        page.Folded("All the numbers", () => page.Cells(view.Full().Single()));
    }

    private void AddModel(Model model)
    {
        var view = new ModelView(model);
        BalanceRow[] balance = BalanceOf(model);
        AddTables(model, view.Summary());
        AddFigure(
            $"The {(!model.Spec.IsPlain ? "design" : model.Plan.HasScore ? "scores in each arm" : "weights in each arm")}",
            () => FigureText.OfFirstCopy(model, shown => ModelFigure.Of(shown, compute))
        );
        if (balance.Length > 0)
        {
            AddFigure("Standardised differences", new BalanceFigure([model], balance).Draw);
            var distributions = new DistributionFigure(model, compute) { Top = MostCovariates };
            if (model.Spec.IsPlain)
            {
                AddFigure("Covariates in each arm", () =>
                    FigureText.OfFirstCopy(model, _ =>
                        distributions.Draw(DistributionFigure.Covariates(model.Plan.Frame))
                    )
                );
            }

            page.Folded("Balance by column", () =>
                BalanceView.Columns($"Balance of {model.Label}", model, balance).ToList().ForEach(page.Table)
            );
        }

        if (model.Plan.HasScore)
        {
            page.Folded("Coefficients", () => page.Table(view.CoefficientGrid($"Coefficients of {model.Label}", [])));
        }
    }

    /// <summary>The balance of one model in all its rows has been drawn with that model.</summary>
    private void AddCheck(Result check)
    {
        Grid[] tables = [.. View.Of(check).Summary()];
        AddTables(check, tables[^1..]);
        if (check is Balance { Rows.Count: > 0 } balance && (balance.Models.Count > 1 || balance.Groups[0] is not null))
        {
            AddFigure("Standardised differences", () => View.Of(balance).Plot(null));
        }

        if (tables.Length > 1)
        {
            page.Folded("All the numbers", () => Array.ForEach(tables[..^1], page.Table));
        }
    }
}
