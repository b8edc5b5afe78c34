namespace Ips;

public sealed partial class Model
{
    /// <summary>
    /// Each of its rows' index, from 0, in the table that it was fitted to. <see cref="Rows"/> counts in that table's
    /// source.
    /// </summary>
    public IReadOnlyList<int> TableRows =>
        field ??= Array.AsReadOnly(Plan.Positions ?? [.. Enumerable.Range(0, Plan.Study.Rows.RowCount)]);

    /// <summary>Fits a spec on another thread.</summary>
    /// <exception cref="IpsException">The spec or the data allow no fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Task<Model> FitAsync(
        Table data,
        ModelSpec spec,
        ComputeOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellation = default
    ) =>
        WorkProgress.RunAsync(
            watched => Fit(data, spec, watched),
            options ?? new ComputeOptions(),
            progress,
            cancellation
        );

    /// <summary>Estimates an effect that is described by types and not by text.</summary>
    /// <exception cref="IpsException">
    /// The query's parts do not go together, or do not suit this model or its data.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Effect Estimate(EffectQuery query, ComputeOptions? options = null) =>
        Effect(query.ToStatement(Spec), options);
}
