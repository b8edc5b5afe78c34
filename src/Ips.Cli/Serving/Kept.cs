using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;

namespace Ips.Cli.Serving;

/// <summary>A result that later requests can name.</summary>
/// <param name="Result">A model, or what was computed under one.</param>
/// <param name="Statement">What made it.</param>
/// <param name="Data">The table of its model.</param>
/// <param name="Sources">Its model, a sensitivity's effect, or a product's factors.</param>
internal sealed record Kept(Result Result, Statement Statement, Dataset Data, params Kept[] Sources)
{
    /// <summary>With the columns that its request added.</summary>
    public ColumnHistory? History { get; init; }

    public bool IsProduct => Result is Model && Sources.Length > 0;

    /// <summary>All that it rests on, and then itself. A product is only its factors.</summary>
    public IEnumerable<Kept> Lineage =>
        Sources.SelectMany(source => source.Lineage).Concat(IsProduct ? [] : [this]).Distinct();

    /// <summary>The models that were fitted for it.</summary>
    public Kept[] Fits => [.. Lineage.Where(one => one.Result is Model)];

    /// <summary>The columns of the caller's table that its models were fitted with.</summary>
    public string[] FittedColumns =>
        [
            .. Fits.SelectMany(fit =>
                    fit.NamedColumns(fit.Statement.Formula!.Right)
                        .Concat(((Model)fit.Result).Plan.Frame.Design.Schema.Columns.Select(column => column.Name))
                )
                .Concat(Data.Columns)
                .Where(name => Data.Given.Find(name) is not null)
                .Distinct(),
        ];

    /// <summary>The names in its statement. Some may be an option's words.</summary>
    public IEnumerable<string> NamedColumns(Expression? without = null) =>
        Statement.Expressions.Where(one => one != without).SelectMany(one => one.Names(), (_, name) => name.Text);

    /// <summary>Tables, plots and products tell models apart by name.</summary>
    public static void RequireDistinctNames(IEnumerable<Kept> all)
    {
        if (
            all.SelectMany(one => one.Fits)
                .Distinct()
                .GroupBy(fit => fit.Result.Name)
                .FirstOrDefault(same => same.Count() > 1) is
            { } twice
        )
        {
            throw new IpsException(
                $"Two of these models are named {Wording.Quote(twice.Key)}. Give each its own name=."
            );
        }
    }

    /// <summary>Its model, unless that is a product, which has no fit of its own.</summary>
    public Model RequireOneFit(string what) =>
        IsProduct
            ? throw new IpsException($"A product of models has no {what} of its own. Ask each of its models.")
            : (Model)Result;
}
