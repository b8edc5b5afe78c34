using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Kernels;
using Ips.Runtime.Results.Warnings;
using Ips.Runtime.Scores;

namespace Ips.Runtime.Results.Plans;

/// <summary>A model ready to be fitted. Making one finds every error that needs no fit.</summary>
internal sealed class ModelPlan
{
    private readonly int historyPosition;

    public ModelPlan(
        string name,
        ModelSpec spec,
        Scope scope,
        Workspace workspace,
        IEnumerable<Statement>? effects = null
    )
    {
        (Name, Spec, historyPosition) = (name, spec, workspace.History.Changes.Count);
        OptionSet options = spec.Settings;
        Scope constants = scope with { Table = null };
        Options = new ScoreOptions
        {
            Method = spec.Method,
            Link = options.Word("link") == "probit" ? Link.Probit : Link.Logit,
            Weight = WeightOf(options) ?? WeightFunction.All[0],
            TargetsTreated = spec.TargetsTreated,
            Centred = options.Word("se") == "centered",
            Standardize = constants.Flag(options, "standardize") ?? false,
            Exact = constants.Flag(options, "exact"),
        };
        Frame = new ModelFrame(spec, scope with { Warn = Named(workspace) }, effects ?? []);
        if (spec.Method == "ips" && (Frame.Balance ?? Frame.Design).Names is ["(Intercept)"])
        {
            throw ScoreFit.NothingToBalance();
        }

        Sample = new Sample(
            Frame.Design.Values,
            Frame.Design.Names,
            Frame.Treatment.Has,
            Frame.Instrument?.Has,
            Frame.Mass,
            new Clusters(Frame.ClusterOfRow, Frame.ClusterCount)
        )
        {
            Balance = Frame.Balance?.Values,
        };
    }

    public string Name { get; }

    public ModelSpec Spec { get; }

    public ScoreOptions Options { get; }

    public ModelFrame Frame { get; }

    public Sample Sample { get; }

    public List<Diagnostic> Warnings { get; } = [];

    public static WeightFunction? WeightOf(OptionSet options) =>
        options.Word("weight", [.. WeightFunction.All.Select(weight => weight.Name)]) is { } word
            ? WeightFunction.All.First(weight => weight.Name == word)
            : null;

    /// <summary>The model's rows, with the columns that were made after it.</summary>
    public Table RowsNow(Workspace workspace) => workspace.History.Refresh(Frame.Rows, historyPosition);

    public Model Fit(Workspace workspace)
    {
        ScoreFit fit = ScoreFit.Of(
            Sample,
            Options,
            workspace.Kernels,
            withErrors: true,
            workspace.Compute.Within($"model {Name}")
        );
        var model = new Model(this, fit, workspace);
        ModelWarnings.Raise(model, Named(workspace));
        return model;
    }

    private Warn Named(Workspace workspace) =>
        (code, message) => workspace.Into(Warnings)(code, $"model {Name}: {message}");
}
