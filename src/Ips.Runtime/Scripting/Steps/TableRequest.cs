using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>The results that <c>show</c> or <c>save</c> lists, laid out as its options ask.</summary>
internal sealed class TableRequest
{
    private const int MostDecimals = 9;

    private readonly Statement statement;
    private readonly Session session;
    private readonly int? decimals;
    private readonly string? title;
    private readonly bool hasStars;
    private readonly string[]? headings;

    public TableRequest(Statement statement, Session session)
    {
        (this.statement, this.session) = (statement, session);
        decimals = session.Constants.Whole(statement.Options, "digits", 0, MostDecimals);
        title = session.Constants.Text(statement.Options, "title");
        hasStars = session.Constants.Flag(statement.Options, "stars") == true;
        headings = session.Constants.Texts(statement.Options, "headings");
        if (session.IsDry)
        {
            Check();
        }
    }

    /// <summary>Whether a balance with no layout of its own is Table 1.</summary>
    public bool PrefersTableOne { get; init; }

    /// <summary>They are absent in a check.</summary>
    public Result[] Results => [.. Names(statement).Select(Find)];

    public static Name[] Names(Statement statement) => statement.Subject is Name only ? [only] : [.. statement.Models];

    /// <summary>Whether some options ask for Table 1, or null if they do not say.</summary>
    public static bool? AsksTableOne(OptionSet options)
    {
        if (options.Word("layout") is not (null or "table1") and var other)
        {
            options.Refuse(
                "terms",
                $"adds variables to Table 1, and layout={other} asks for another table. Remove one."
            );
            options.Refuse("median", $"is for Table 1, and layout={other} asks for another table. Remove one.");
            return false;
        }

        return (options["layout"] ?? options["terms"] ?? options["median"]) is null ? null : true;
    }

    /// <summary>
    /// Checks the names and the options against one another, and gives the keyword that made each result.
    /// </summary>
    public static string[] Bind(Statement statement, Binder binder)
    {
        Name[] names = Names(statement);
        OutputStep.RequireDistinct(names);

        string[] kinds = Array.ConvertAll(names, name => binder.Find(name, "results").Keyword);
        AsksTableOne(statement.Options);
        OptionSet options = statement.Options;
        if (IsForPaper(options))
        {
            if (Array.FindIndex(kinds, kind => kind is not ("effect" or "regress")) is >= 0 and int odd)
            {
                options.Refuse(
                    "layout",
                    $"lays out effects and regressions, and {names[odd]} is neither. Give it a statement of its own."
                );
            }
        }
        else if (!kinds.Any(kind => kind is "balance" or "model"))
        {
            options.Refuse("layout", "is for a balance or a model. Remove it, or use clinical or economics.");
            options.Refuse("terms", "is for Table 1, of a balance or a model. Remove it.");
            options.Refuse("median", "is for Table 1, of a balance or a model. Remove it.");
        }

        if (options.Word("layout") != "economics")
        {
            options.Refuse("stars", "is for layout=economics. Add that, or remove it.");
            options.Refuse("headings", "is for layout=economics. Add that, or remove it.");
        }

        return kinds;
    }

    public static bool IsForPaper(OptionSet options) => options.Word("layout") is "clinical" or "economics";

    public View ViewOf(Result result)
    {
        View view = result switch
        {
            _ when IsTableOne(result) => TableOneOf(result),
            Balance balance => new BalanceView(balance) { IsTableOne = false },
            _ => View.Of(result),
        };
        view.Decimals = decimals;
        return view;
    }

    public IReadOnlyList<Grid> Grids(bool isSaved)
    {
        Result[] results = [.. Results.SelectMany(result => result.Members)];
        List<Grid> grids = statement.Options.Word("layout") switch
        {
            "clinical" => [new ClinicalTable(results) { Decimals = decimals }.ToGrid()],
            "economics" =>
            [
                new EconomicsTable(results)
                {
                    Decimals = decimals,
                    HasStars = hasStars,
                    Headings = headings,
                }.ToGrid(),
            ],
            _ => Plain(results, isSaved),
        };
        return title is null
            ? grids
            : grids.ConvertAll(grid => grid with { Title = grids.Count == 1 ? title : $"{title}. {grid.Title}" });
    }

    /// <summary>Finds from the plans what laying out the results would refuse.</summary>
    private void Check()
    {
        Name[] names = Names(statement);
        foreach (
            ModelPlan model in names.Select(name => session.Plans.GetValueOrDefault(name.Text)).OfType<ModelPlan>()
        )
        {
            Characteristic.Of(statement.Options, model, session.Scope, session.Workspace);
            if (AsksTableOne(statement.Options) == true)
            {
                TableOne.RequireArms(model);
            }
        }

        Posed[] questions = [.. names.SelectMany(name => session.Questions.GetValueOrDefault(name.Text) ?? [])];
        if (statement.Options.Word("layout") == "clinical")
        {
            ClinicalRules.Require(questions);
        }

        if (names.All(name => session.Questions.ContainsKey(name.Text)))
        {
            EconomicsTable.RequireHeadings(headings, questions.Length);
        }
    }

    /// <summary>
    /// Effects, regressions and models share one table, in the place of the first. Other results keep their own.
    /// </summary>
    private List<Grid> Plain(Result[] results, bool isSaved)
    {
        Result[] together = Array.FindAll(results, result => ResultPanel.Suits(result) && !IsTableOne(result));
        List<Grid> grids = [];
        foreach (Result result in results)
        {
            if (together.Length < 2 || !together.Contains(result))
            {
                grids.AddRange(isSaved ? ViewOf(result).Saved() : ViewOf(result).Full());
            }
            else if (result == together[0])
            {
                grids.Add(ResultsTable.Of(together, decimals, isSaved));
            }
        }

        return grids;
    }

    private Result Find(Name name) =>
        session.Results.GetValueOrDefault(name.Text)
        ?? throw Evaluator.Mistake(
            $"There is no result {name}, since its statement failed. Correct that one first.",
            name
        );

    private bool IsTableOne(Result result) =>
        result switch
        {
            Balance balance => AsksTableOne(statement.Options)
                ?? balance.Layout.IsTableOne
                ?? (PrefersTableOne && !balance.Models[0].Spec.IsDose),
            Model => AsksTableOne(statement.Options) ?? false,
            _ => false,
        };

    private TableOneView TableOneOf(Result result)
    {
        Characteristic[] Added(Model model) =>
            Characteristic.Of(
                statement.Options,
                model.Plan,
                session.Scope,
                model.Plan.Imputed is null ? session.Workspace : model.Workspace
            );
        if (result is Balance balance)
        {
            return new TableOneView(
                TableOne.Of(balance, Added, session.Workspace.Compute),
                balance.Layout.By,
                new BalanceView(balance)
            );
        }

        var model = (Model)result;
        return new TableOneView(TableOne.Of(model, Added, session.Workspace.Compute), null, View.Of(model))
        {
            Beside = [.. Results.OfType<Model>()],
        };
    }
}
