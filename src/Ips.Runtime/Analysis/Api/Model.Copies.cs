using Ips.Runtime.Analysis.Plans;

namespace Ips;

public sealed partial class Model
{
    /// <summary>
    /// The number of imputed copies that it was fitted to. With several, its results are pooled, and it has no one
    /// score or weight for a row.
    /// </summary>
    public int CopyCount => Math.Max(1, Copies.Count);

    /// <summary>The fits that it pools, or none.</summary>
    internal IReadOnlyList<Model> Copies { get; private set; } = [];

    /// <summary>Itself, or where a fit's own rows are drawn or described, its first copy.</summary>
    internal Model Shown => Copies is [var first, ..] ? first : this;

    internal Workspace Workspace => workspace;

    /// <summary>A model that was fitted before the copies were made is the same in all of them.</summary>
    internal static Model Pool(IReadOnlyList<Model> copies)
    {
        if (copies.All(copy => copy.Fitted == copies[0].Fitted) || copies[0].Plan.Imputed is null)
        {
            return copies[0];
        }

        var pooled = (Model)copies[0].MemberwiseClone();
        (pooled.Copies, pooled.Warnings) = (copies, Gathered(copies).AsReadOnly());
        pooled.coefficients = copies[0].coefficients is null
            ? null
            : CoefficientCollection.Pool([.. copies.Select(copy => copy.Coefficients)]);
        return pooled;
    }

    internal void RequireOneCopy(string what)
    {
        if (Copies.Count > 0)
        {
            Plan.RequireOneCopy(what, Plan.ForEachCopy);
        }
    }

    /// <summary>The same request of each copy, pooled.</summary>
    private T OnCopies<T>(Func<Model, T> ask)
        where T : Result
    {
        T[] each = [.. Copies.Select(ask)];
        List<Diagnostic> warnings = Gathered(each);
        var pooled = (T)PooledResults.Of(each, _ => this, (code, message) => warnings.Add(new(code, message, null)));
        pooled.Warnings = warnings.AsReadOnly();
        return pooled;
    }

    private static List<Diagnostic> Gathered(IEnumerable<Result> copies) =>
        [
            .. PooledResults
                .Warnings([.. copies.Select(copy => copy.Warnings)])
                .Select(one => new Diagnostic(one.Code, one.Message, null)),
        ];
}
