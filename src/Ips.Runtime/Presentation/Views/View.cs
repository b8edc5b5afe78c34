using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

/// <summary>How one result is shown to people and to programs.</summary>
internal abstract class View
{
    /// <summary>The decimals that <c>digits=</c> asks for. With none, each table chooses.</summary>
    public int? Decimals { get; set; }

    /// <summary>What its tables call the models, and so whether they are for a paper's readers.</summary>
    protected ModelNames Names { get; private set; } = new([], isForReaders: false);

    /// <summary>Those that a reader must be able to tell apart.</summary>
    protected virtual IEnumerable<Model> Models => [];

    public static View Of(Result result) =>
        result switch
        {
            Model model => new ModelView(model),
            Effect { Members.Count: > 1 } list => new EffectListView(list),
            Effect effect => new EffectView(effect),
            Regression regression => new RegressionView(regression),
            Sensitivity sensitivity => new SensitivityView(sensitivity),
            Balance balance => new BalanceView(balance),
            SpecificationTest test => new TestView(test),
            Simulation simulation => new SimulationView(simulation),
            _ => new StoredModelView((StoredModel)result),
        };

    public View With(ModelNames names)
    {
        var same = (View)MemberwiseClone();
        same.Names = names;
        return same;
    }

    /// <summary>What its statement prints.</summary>
    public abstract IEnumerable<Grid> Summary();

    /// <summary>What <c>show</c> prints.</summary>
    public virtual IEnumerable<Grid> Full() => Summary();

    /// <summary>What a saved table, or the report, holds.</summary>
    public virtual IEnumerable<Grid> Saved() => With(new ModelNames(Models, isForReaders: true)).Summary();

    /// <summary>Its entries in the JSON, each with the name of its list.</summary>
    public abstract IEnumerable<(string List, Fields Record)> Records();

    /// <summary>What a CSV file holds: by default, its records in the first list.</summary>
    public virtual Table Sheet() =>
        CsvFormat.Tabulate([
            .. Records().GroupBy(entry => entry.List, entry => entry.Record).FirstOrDefault()
                ?? Enumerable.Empty<Fields>(),
        ]);

    /// <summary>What <c>plot</c> draws.</summary>
    public virtual Output.Plots.Canvas Plot(Compute compute) => throw new IpsException("This result has no plot.");

    /// <summary>A title such as "balance b", or just "balance" for a result with no name.</summary>
    protected string Heading(string keyword, Result result) =>
        Names.IsForReaders ? FigureText.Capital(keyword) : $"{keyword} {result.Name}".TrimEnd();

    protected string NameOf(Model model) => Names[model];
}
