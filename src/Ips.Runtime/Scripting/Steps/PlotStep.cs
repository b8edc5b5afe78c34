using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output.Plots;
using Ips.Runtime.Presentation.Figures;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class PlotStep : OutputStep
{
    private const string NoCounts = "is for survival curves and forests, and this plot has no counts. Remove it.";

    /// <summary>The kinds of plot that each kind of result has.</summary>
    private static readonly Dictionary<string, string[]> Kinds = new()
    {
        ["effect"] = ["forest", "curve", "arms"],
        ["regress"] = [],
        ["sensitivity"] = [],
        ["model"] = ["overlap", "balance", "distribution", "flow"],
        ["balance"] = [],
        ["data"] = [],
    };

    public override void Bind(Bound bound, Binder binder)
    {
        Target(bound, "plot.svg");
        const string Results = "effects, regressions, sensitivity bounds, models and balance tables";
        string keyword =
            Subject(bound).Text == "data" ? "data" : binder.Find(Subject(bound), Results, [.. Kinds.Keys]).Keyword;
        OptionSet options = bound.Statement.Options;
        string? kind = options.Word("kind");
        if (bound.Statement.Models.Length > 1)
        {
            BindSeveral(bound.Statement, binder);
            kind = null;
        }

        if (kind is not null && !Kinds[keyword].Contains(kind))
        {
            options.Refuse(
                "kind",
                Kinds[keyword].Length == 0
                    ? "chooses between the plots of a model or an effect, and this result has only one. Remove it."
                    : $"is {Wording.List(Kinds[keyword], "or")} for this {keyword}. "
                        + $"For {kind}, plot {(keyword == "model" ? "an effect" : "a model")}."
            );
        }

        foreach (string option in kind == "flow" ? (string[])["height", "xtitle", "ytitle", "xlim", "ylim"] : [])
        {
            options.Refuse(option, "is for a plot with axes, and a flow diagram has none. Remove it.");
        }

        bool isBalance = keyword == "balance" || kind == "balance";
        if (kind != "distribution")
        {
            options.Refuse("terms", "is for a model's kind=distribution. Add that, or remove it.");
            options.Refuse("cumulative", "is for a model's kind=distribution. Add that, or remove it.");
        }

        if (!isBalance)
        {
            options.Refuse("measure", "is for a balance plot. Remove it.");
            options.Refuse("absolute", "is for a balance plot. Remove it.");
        }

        if (options.Word("measure") == "ks")
        {
            options.Refuse("absolute", "removes the signs of differences, and measure=ks has none. Remove one.");
        }

        if (keyword is not ("effect" or "regress"))
        {
            options.Refuse("counts", NoCounts);
        }

        if (!isBalance && kind != "distribution")
        {
            options.Refuse("top", "is for a balance plot or kind=distribution. Remove it.");
        }
    }

    public override void Run(Bound bound, Session session)
    {
        (OptionSet options, Scope constants) = (bound.Statement.Options, session.Constants);
        double? Pixels(string name, double least) =>
            Canvas.PixelsPerInch
            * constants.Number(
                options,
                name,
                inches => inches >= least && inches <= 100,
                $"from {least} to 100 inches"
            );

        (double? width, double? height) = (Pixels("width", 3), Pixels("height", 1));
        string? title = constants.Text(options, "title");
        (string? across, string? up) = (constants.Text(options, "xtitle"), constants.Text(options, "ytitle"));
        string? caption = constants.Text(options, "caption");
        var (xlim, ylim) = (Limits(options, "xlim", constants), Limits(options, "ylim", constants));
        int dpi = constants.Whole(options, "dpi", 50, 1200) ?? 300;
        Expression target = Target(bound, "");
        string ending = Path.GetExtension(constants.Text(target, "A path")).ToLowerInvariant();
        if (ending != ".png")
        {
            options.Refuse("dpi", "is for a .png file, since the others have no dots. Remove it.");
        }

        PlotPrinter? printer = ending is ".png" or ".pdf" ? PlotPrinter.Load() : null;
        Func<Canvas> figure = Figure(bound, session);
        byte[] Content()
        {
            Canvas canvas = figure().WithAxisTitles(across, up).WithLimits(xlim, ylim).WithCaption(caption);
            canvas = canvas with { Title = title, Width = width ?? canvas.Width, Height = height };
            return ending switch
            {
                ".png" => printer!.Png(new Drawing(canvas), dpi),
                ".pdf" => printer!.Pdf(new Drawing(canvas)),
                _ => System.Text.Encoding.UTF8.GetBytes(canvas.ToSvg()),
            };
        }

        session.Run.Files.WriteBytes(target, [".svg", ".png", ".pdf"], session, (_, stream) => stream.Write(Content()));
    }

    private static void BindSeveral(Statement statement, Binder binder)
    {
        RequireDistinct(statement.Models);
        foreach (Name name in statement.Models)
        {
            if (
                name.Text == "data"
                || binder.Find(name, "effects and regressions").Keyword is not ("effect" or "regress")
            )
            {
                throw Evaluator.Mistake(
                    $"Only effects and regressions share a plot, and {name} is neither. Plot it alone."
                        + " To compare models' balance, plot a balance of them.",
                    name
                );
            }
        }

        if (statement.Options.Word("kind") is not (null or "forest"))
        {
            statement.Options.Refuse("kind", "can only be forest for several results. Remove it, or plot each alone.");
        }
    }

    private static (double Least, double Most)? Limits(OptionSet options, string name, Scope constants) =>
        constants.Numbers(options, name) switch
        {
            null => null,
            [double least, double most]
                when Math.Max(-least, most) is var size
                    && size < 1e100
                    && most - least > Math.Max(1e-9 * size, 1e-100) => (least, most),
            _ => throw Evaluator.Mistake(
                $"{name}= needs two different numbers under 1e100, the smaller first, as in {name}=[0, 10].",
                options[name]!
            ),
        };

    /// <summary>Reads the options now, so that a check finds their mistakes, and draws later.</summary>
    private static Func<Canvas> Figure(Bound bound, Session session)
    {
        (OptionSet options, string name) = (bound.Statement.Options, Subject(bound).Text);
        Compute compute = session.Workspace.Compute;
        int? top = session.Constants.Whole(options, "top", 1, 1000);
        bool isCumulative = session.Constants.Flag(options, "cumulative") ?? false;
        bool isAbsolute = session.Constants.Flag(options, "absolute") ?? false;
        bool hasCounts = session.Constants.Flag(options, "counts") ?? true;
        var asked = session.Plans.GetValueOrDefault(name) is { } plan ? Terms(bound.Statement, plan, session) : null;

        if (name == "data")
        {
            ImputedData imputed = session.Workspace.Imputed
                ?? throw new IpsException(
                    "plot data sets imputed values beside observed ones, "
                        + "so it needs an impute or copies statement before it."
                );
            return () => ImputationFigure.Of(session.Copies!.AsMade, imputed.Filled, session.Copies.Original, compute);
        }

        Canvas BalanceOf(IReadOnlyList<Model> models, IReadOnlyList<BalanceRow> rows) =>
            new BalanceFigure(models, rows)
            {
                IsKs = options.Word("measure") == "ks",
                IsAbsolute = isAbsolute,
                Top = top,
            }.Draw();
        Canvas DistributionOf(Model model) =>
            new DistributionFigure(model, compute) { IsCumulative = isCumulative, Top = top ?? asked?.Length }.Draw(
                asked ?? DistributionFigure.Covariates(model.Plan.Frame)
            );

        Canvas? WithCounts(Result[] results) =>
            (results, options.Word("kind")) switch
            {
                ([Effect effect], null or "arms") when SurvivalFigure.Suits(effect) => new SurvivalFigure(
                    effect,
                    compute
                )
                {
                    HasCounts = hasCounts,
                }.Draw(),
                ([Effect or Regression], null) when !new EstimateFigure(results[0]).HasCountedForest => null,
                ([var only], var kind) when !ForestFigure.Suits(only) || kind is "curve" or "arms" => null,

                _ => new ForestFigure(results, compute) { HasCounts = hasCounts }.Draw(),
            };

        return () =>
        {
            Result[] results = [.. bound.Statement.Models.SelectMany(one => session.Results[one.Text].Members)];
            if (results.Length > 1 && options.Word("kind") is not (null or "forest"))
            {
                options.Refuse(
                    "kind",
                    "can only be forest for several outcomes or groupings. Remove it, or estimate each alone."
                );
            }

            if (WithCounts(results) is { } counted)
            {
                return counted;
            }

            options.Refuse("counts", NoCounts);
            return (session.Results[name], options.Word("kind")) switch
            {
                (Model model, "balance") => BalanceOf([model], Balance.Compare(model, null, compute)),
                (Model model, "distribution") => FigureText.OfFirstCopy(model, DistributionOf),
                (Model model, "flow") => FlowFigure.Of(model),
                (Balance balance, _) => BalanceOf(balance.Models, balance.Rows),
                (Effect effect, "forest") => new EstimateFigure(effect).AsForest(),
                (Effect effect, "curve") => new EstimateFigure(effect).AsCurves(),
                (Effect effect, "arms") => new ArmsFigure(effect, compute).Draw(),
                (var result, _) => View.Of(result).Plot(compute),
            };
        };
    }

    /// <summary>The variables of <c>terms=</c> on the model's rows, or null if there is no such option.</summary>
    private static (Expression Source, Column Column)[]? Terms(Statement statement, ModelPlan model, Session session)
    {
        if (statement.Options["terms"] is not { } terms)
        {
            return null;
        }

        Scope scope = model.ScopeNow(session.Scope, session.Workspace);
        IEnumerable<Expression> sources = new DesignPlan(
            terms,
            scope,
            model.Frame.Reserved,
            alwaysIntercept: true
        ).Sources.DistinctBy(source => source.ToString());
        Column Drawable(Expression source) =>
            scope.Rows(source, asLabels: true) switch
            {
                NumberColumn numbers when numbers.Values.Any(value => Math.Abs(value) > 1e100) =>
                    throw Evaluator.Mistake(
                        $"{source} has values beyond 1e100, which cannot be drawn. Rescale it.",
                        source
                    ),
                var column => column,
            };

        return [.. sources.Select(source => (source, Drawable(source)))];
    }
}
