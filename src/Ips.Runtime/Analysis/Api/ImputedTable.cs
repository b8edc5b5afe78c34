using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Imputation;

namespace Ips;

/// <summary>
/// A table whose gaps were filled several times over. A model is fitted to each copy, and its results are pooled by
/// Rubin's rules. It is immutable and thread-safe.
/// </summary>
public sealed class ImputedTable
{
    private readonly Table[] copies;
    private readonly ImputedData imputed;
    private readonly IReadOnlyList<Diagnostic> warnings;

    private ImputedTable(Table[] copies, ImputedData imputed, IReadOnlyList<Diagnostic> warnings) =>
        (this.copies, this.imputed, this.warnings) = (copies, imputed, warnings);

    /// <summary>Does what the <c>impute</c> statement does. Its warnings go to each model that is fitted.</summary>
    /// <param name="data">The table with its gaps.</param>
    /// <param name="terms">The columns to fill and their predictors, the treatment and the outcome among them.</param>
    /// <param name="copies">How many to make, from 2 to 1,000.</param>
    /// <param name="seed">Fixes the draws.</param>
    /// <param name="options">How the work runs.</param>
    /// <exception cref="IpsException">The terms or the data allow no imputation.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static ImputedTable Impute(
        Table data,
        string terms,
        int copies = ImputedData.DefaultCopies,
        long seed = 1,
        ComputeOptions? options = null
    )
    {
        if (copies is < 2 or > ImputedData.MostCopies)
        {
            throw new IpsException($"The copies must number from 2 to {Wording.Count(ImputedData.MostCopies)}.");
        }

        List<Diagnostic> warnings = [];
        var workspace = new Workspace((options ?? new ComputeOptions()).ToCompute());
        var plan = new ImputationPlan(
            ScriptParser.ParseExpression(new SourceText("terms", terms)),
            new Scope { Table = data, Warn = workspace.Into(warnings) }
        );
        return new ImputedTable(
            plan.Impute(copies, seed, workspace.Compute.Within("impute")),
            new ImputedData(copies, [.. plan.Filled.Select(column => column.Name)], plan.Columns),
            warnings
        );
    }

    /// <summary>Takes copies that were made elsewhere, as the <c>copies</c> statement does.</summary>
    /// <param name="data">The copies, one under another.</param>
    /// <param name="column">The column that numbers them, such as mice's <c>.imp</c>. Copy 0 is left out.</param>
    /// <exception cref="IpsException">There are under two copies, or they do not have the same rows.</exception>
    public static ImputedTable FromStacked(Table data, string column)
    {
        (Table[] copies, IReadOnlyList<string> differing) = StackedCopies.Split(data, Nodes.Name(column)!);
        return new ImputedTable(copies, new ImputedData(copies.Length, differing, null), []);
    }

    /// <summary>Fits a spec to each copy.</summary>
    /// <exception cref="IpsException">The spec or some copy allows no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Model Fit(ModelSpec spec, ComputeOptions? options = null) => FitEach(rows => rows, spec, warnings, options);

    /// <summary>The same on long data, as <see cref="Model.FitPanel"/> does.</summary>
    /// <exception cref="IpsException">The columns make no panel, or the spec or some copy allows no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Model FitPanel(string unit, string time, ModelSpec spec, ComputeOptions? options = null)
    {
        List<Diagnostic> earlier = [.. warnings];
        imputed.WarnOfPanel(unit, (code, message) => earlier.Add(new Diagnostic(code, message, null)));
        return FitEach(rows => rows.WithPanel(unit, time), spec, earlier, options);
    }

    private Model FitEach(
        Func<Scope, Scope> declare,
        ModelSpec spec,
        IReadOnlyList<Diagnostic> earlier,
        ComputeOptions? options
    )
    {
        var workspace = new Workspace((options ?? new ComputeOptions()).ToCompute()) { Imputed = imputed };
        Workspace[] own = Array.ConvertAll(copies, _ => workspace.ForCopy());
        var fits = new Model[copies.Length];
        workspace.Compute.For(copies.Length, copy =>
            fits[copy] = Model.FitIn(declare(new Scope { Table = copies[copy] }), spec, own[copy], earlier)
        );
        workspace.Close();
        return Model.Pool(fits);
    }
}
