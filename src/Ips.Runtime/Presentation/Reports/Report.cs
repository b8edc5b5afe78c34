using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Staggered;

namespace Ips.Runtime.Presentation.Reports;

/// <summary>Everything that a script has done, as a page for its author or as a paper for its readers.</summary>
internal sealed class Report(IPage page, Compute compute)
{
    /// <summary>A longer curve is drawn, and its table is folded away.</summary>
    private const int MostPointsShown = 5;

    /// <summary>The least balanced covariates are drawn, as many as fill a printed page.</summary>
    private const int MostCovariates = 3;

    /// <summary>A paper can fold nothing away, so it has the table of a curve of up to this many.</summary>
    private const int MostPointsInPaper = 30;

    /// <summary>What a paper lacks, and why, for its author.</summary>
    private readonly List<string> notShown = [];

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

    /// <summary>Puts advice in the author's language.</summary>
    public required Func<string, string> Say { get; init; }

    /// <summary>A paper keeps warnings, formulas and the names of results out of all but its last section.</summary>
    private bool IsPaper => page is Paper;

    private Model[] Models => [.. Results.OfType<Model>()];

    /// <summary>Those that belong to no result, such as the data's.</summary>
    private Diagnostic[] OtherWarnings =>
        [
            .. Warnings.ExceptBy(
                Results.SelectMany(result => result.Warnings).Select(warning => (warning.Location, warning.Message)),
                warning => (warning.Location, warning.Message)
            ),
        ];

    public void Write()
    {
        if (IsPaper)
        {
            WritePaper();
        }
        else
        {
            WritePage();
        }
    }

    /// <summary>Word may end a line after a hyphen, and the number would then seem to have no sign.</summary>
    private static string WithMinusSigns(string text) =>
        string.Concat(
            text.Select(
                (letter, i) =>
                    letter == '-' && text[..i] is [.., ' ' or '('] && text[i..] is [_, >= '0' and <= '9', ..]
                        ? '−'
                        : letter
            )
        );

    private static IEnumerable<string> FlowWords(Model model) => FlowFigure.Words(FlowFigure.Of(model).Chart!);

    /// <summary>Those that use the same rows in the same arms, the weighted first.</summary>
    private static Model[][] BySample(IEnumerable<Model> models) =>
        [
            .. models
                .GroupBy(model => string.Join('\n', FlowWords(model)))
                .Select(same => same.OrderBy(one => one.IsCrude).ToArray()),
        ];

    private void WritePage()
    {
        AddFindings("Findings");
        AddData();
        Model[] compared = [.. Models.Where(model => !model.Spec.IsDose).OrderBy(one => one.IsCrude)];
        Section("Table 1", compared, model => AddTableOne(model, isOpen: model == compared[0]));
        AddEstimates();
        AddSimulations();
        Section("Models", Models, AddModel);
        Section("Checks", Results.Where(result => result is Balance or SpecificationTest), AddCheck);
        Section("Output of C#", Printed.Count > 0 ? [string.Join('\n', Printed)] : Array.Empty<string>(), page.Code);
        AddMethods().ToList().ForEach(AddReference);
        Section("How this was made", Provenance, AddStep);
        page.Code(Script);
    }

    private void WritePaper()
    {
        IEnumerable<string> references = AddMethods();
        AddFindings("Results");
        Section("References", references, AddReference);
        Model[][] samples = BySample(Models);
        Section("Sample", samples, same =>
        {
            AddFlow(same);
            AddTableOne(same[0], isOpen: true);
        });
        AddEstimates();
        Section(
            "Supplement: weights and balance",
            Results
                .Where(result => result is Balance or SpecificationTest or Model { IsCrude: false })
                .Except(samples.Select(same => TableOneOf(same[0])).OfType<Result>()),
            AddSupplement
        );
        page.Section("Notes for the author");
        AddStep("This section is not for readers. Remove it before you send the paper.");
        if (
            Models.Where(model => model is { Title: null, IsCrude: false }).Select(model => model.Name).ToArray()
            is [var first, ..] bare
        )
        {
            AddStep(
                Say(
                    $"These models go by their methods: {Wording.List(bare)}. Give each a label, "
                        + $"as in label {first} = \"Weighted\"."
                )
            );
        }

        Warnings.ToList().ForEach(AddWarning);
        notShown.Concat(DataSteps).Concat(Provenance).ToList().ForEach(AddStep);
        page.Code(Script);
        Results.OfType<Simulation>().SelectMany(result => View.Of(result).Summary()).ToList().ForEach(page.Table);
    }

    /// <summary>Returns the references.</summary>
    private IEnumerable<string> AddMethods()
    {
        if (Models.Length == 0)
        {
            return [];
        }

        var methods = new Methods(Results, Software);
        page.Section("Methods");
        Array.ForEach(IsPaper ? methods.Paragraphs : [string.Join(' ', methods.Paragraphs)], text =>
            page.Paragraph(text, ParagraphKind.Methods)
        );
        return methods.References;
    }

    private void AddReference(string reference) => page.Paragraph(reference, ParagraphKind.Reference);

    private void AddStep(string step) => page.Paragraph(step, ParagraphKind.Step);

    private void AddEstimates()
    {
        Section("Effects", Results.OfType<Effect>(), AddEffect);
        Section("Regressions", Results.OfType<Regression>(), AddWithFigure);
        Section("Sensitivity", Results.OfType<Sensitivity>(), AddWithFigure);
    }

    private void AddSimulations() =>
        Section("Simulations", Results.OfType<Simulation>(), result => AddTables(result, View.Of(result).Summary()));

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

    private void AddFindings(string heading)
    {
        var findings = new Findings(namesModels: !IsPaper || Models.Length > 1);
        string? Sentence(Result result) =>
            result switch
            {
                Effect or Regression => findings.OfEstimates(result),
                Sensitivity sensitivity => findings.Of(sensitivity),
                Simulation simulation when !IsPaper => Findings.Of(simulation),
                SpecificationTest test => findings.Of(test),
                Model model => findings.Of(model, BalanceOf(model)),
                _ => null,
            };

        List<PageItem> items = [];
        foreach (Result result in Results.OrderBy(result => result is Model or SpecificationTest))
        {
            int warnings = Beneath(result).Append(result).Sum(one => one.Warnings.Count);
            if (Sentence(result) is { } sentence)
            {
                string link = warnings > 0 ? Wording.Count(warnings, "warning") : "details";
                items.Add(
                    new PageItem(
                        IsPaper ? WithMinusSigns(sentence) : sentence,
                        link,
                        Anchor(result),
                        IsWarning: warnings > 0
                    )
                );
            }
        }

        if (!IsPaper && items.Count > 0 && OtherWarnings.Length > 0)
        {
            string link = Wording.Count(OtherWarnings.Length, "warning");
            items.Add(new PageItem("Check the data and the script too.", link, "data", IsWarning: true));
        }

        Section(heading, items.Count > 0 ? [items] : Array.Empty<List<PageItem>>(), page.List);
    }

    private void AddData()
    {
        page.Section("Data", "data");
        Array.ForEach(OtherWarnings, AddWarning);
        IEnumerable<string> leftOut = Models.SelectMany(model =>
            new ModelView(model).LeftOut().Select(fact => $"Model {model.Name}: {fact}")
        );
        DataSteps.Concat(leftOut).ToList().ForEach(AddStep);
        Array.ForEach(BySample(Models), AddFlow);
        if (Data is not null)
        {
            page.Folded("The columns", () => Data.Summary().ToList().ForEach(page.Table));
        }
    }

    private void AddWarning(Diagnostic warning) =>
        page.Paragraph($"{warning.Message} [{warning.Code}]", ParagraphKind.Warning);

    private void AddFlow(Model[] same)
    {
        string models =
            same.Length == Models.Length
                ? ""
                : $", for model{(same.Length > 1 ? "s" : "")} "
                    + $"{Wording.List(same.Select(model => model.Caption), most: 60)}";
        string caption = $"Flow of the data from the source to the analysis{models}";
        if (!IsPaper && models.Length > 0)
        {
            page.Heading(caption, $"flow-{Anchor(same[0])}");
        }

        AddFigure(caption, () => FlowFigure.Of(same[0]));
    }

    /// <summary>A result's heading, with its own warnings and those of the results beneath it.</summary>
    private void AddHeading(Result result, string heading)
    {
        page.Heading(heading, Anchor(result));
        if (!IsPaper)
        {
            Beneath(result).Prepend(result).SelectMany(one => one.Warnings).ToList().ForEach(AddWarning);
        }
    }

    private void AddTables(Result result, IEnumerable<Grid> tables)
    {
        Grid[] all = [.. tables];
        AddHeading(result, all[0].Title);
        page.Cells(all[0]);
        Array.ForEach(all[1..], page.Table);
    }

    /// <summary>Weights that allow no table or plot must not cost the rest of the report.</summary>
    private void Try(string what, Action add)
    {
        try
        {
            add();
        }
        catch (IpsException error) when (IsPaper)
        {
            notShown.Add($"Not shown: {what}. {Say(error.Message)}");
        }
        catch (IpsException error)
        {
            page.Paragraph($"Not shown: {error.Message}");
        }
    }

    private void AddFigure(string caption, Func<Canvas> draw) => Try(caption, () => page.Figure(draw(), caption));

    /// <summary>A dose has no arms to compare, so its table is of correlations.</summary>
    private void AddTableOne(Model model, bool isOpen)
    {
        IEnumerable<Grid> Tables() =>
            model.Spec.IsDose
                ? BalanceView.Columns(
                    $"Correlations with the dose, before and after weighting{By(model)}",
                    model,
                    BalanceOf(model)
                )
            : TableOneOf(model) is { } own ? View.Of(own).Saved()
            : TableOne.Of(model, _ => [], compute).Select(table => table.ToGrid(null, null));
        void Add() => Try("Table 1", () => Tables().ToList().ForEach(page.Table));

        if (isOpen)
        {
            Add();
        }
        else
        {
            page.Folded($"Table 1 of model {model.Caption}", Add);
        }
    }

    /// <summary>The one that the script laid out itself, with its medians and added variables.</summary>
    private Balance? TableOneOf(Model model) =>
        Results
            .OfType<Balance>()
            .FirstOrDefault(one =>
                one is { Layout.IsTableOne: true, Models: [var only], Groups: [null] } && only == model
            );

    private string By(Model model) => Models.Length > 1 ? $", by model {model.Caption}" : "";

    private static Grid TableOf(Result result) => View.Of(result).Saved().First();

    private void AddWithFigure(Result result)
    {
        Grid table = TableOf(result);
        AddTables(result, [table with { Title = $"{table.Title}{InBrackets(result)}" }]);
        if (!IsPaper || result is Sensitivity || result.AllEstimates.Count() > 1)
        {
            AddFigure(table.Title, () => View.Of(result).Plot(compute));
        }
    }

    private string InBrackets(Result result) => result.Name.Length > 0 && !IsPaper ? $" ({result.Name})" : "";

    private void AddEffect(Effect effect)
    {
        var view = new EffectView(effect);
        (Question question, string meaning) = (view.Words.Question, view.Words.Meaning);
        AddHeading(effect, $"The {meaning}{InBrackets(effect)}");
        if (question.At.Length <= (IsPaper ? MostPointsInPaper : MostPointsShown) || question.Over is Over.Event)
        {
            page.Cells(TableOf(effect));
        }

        if (question.HasSteps || question.IsSustained)
        {
            AddFigure($"Each arm's own curve, for the {meaning}", new ArmsFigure(effect, compute).Draw);
        }

        if (effect.Estimates.Count > 1)
        {
            AddFigure($"The {meaning}", () => view.Plot(compute));
        }

        page.Folded("All the numbers", () => page.Cells(view.Full().Single()));
    }

    private void AddWeights(Model model)
    {
        AddFigure(model.Plan.Study.Shown, () => View.Of(model).Plot(compute));
        if (BalanceOf(model) is [_, ..] balance)
        {
            string measure = model.Spec.IsDose ? "Correlations with the dose" : "Standardised differences";
            AddFigure($"{measure}, before and after weighting{By(model)}", new BalanceFigure([model], balance).Draw);
        }
    }

    private void AddSupplement(Result result)
    {
        if (result is Model model)
        {
            AddWeights(model);
        }
        else
        {
            AddCheck(result);
        }
    }

    private void AddModel(Model model)
    {
        var view = new ModelView(model);
        AddTables(model, view.Summary());
        AddWeights(model);
        if (BalanceOf(model) is [_, ..] balance)
        {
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
                BalanceView.Columns($"Balance of {model.Caption}", model, balance).ToList().ForEach(page.Table)
            );
        }

        if (model.Plan.HasScore)
        {
            page.Folded("Coefficients", () => page.Table(view.CoefficientGrid($"Coefficients of {model.Caption}", [])));
        }
    }

    /// <summary>The balance of one model in all its rows has been drawn with that model.</summary>
    private void AddCheck(Result check)
    {
        Grid[] tables = [.. IsPaper ? View.Of(check).Saved() : View.Of(check).Summary()];
        AddTables(
            check,
            (IsPaper, check) switch
            {
                (false, _) => tables[^1..],
                (_, Balance { Layout.IsTableOne: true }) => tables,
                (_, Balance) => [tables[^1] with { Title = "Balance and effective sizes under each model" }],
                _ => [tables[^1] with { Title = "Does the propensity score's form fit the data?" }],
            }
        );
        if (check is Balance { Rows.Count: > 0 } balance && (balance.Models.Count > 1 || balance.Groups[0] is not null))
        {
            AddFigure("Standardised differences", () => View.Of(balance).Plot(compute));
        }

        if (tables.Length > 1)
        {
            page.Folded("All the numbers", () => Array.ForEach(tables[..^1], page.Table));
        }
    }
}
