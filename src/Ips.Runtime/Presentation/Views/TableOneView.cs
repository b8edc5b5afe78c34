using Ips.Lang.Syntax;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>Table 1 for each model and group of a result. <paramref name="by"/> made the groups.</summary>
internal sealed class TableOneView(IReadOnlyList<TableOne> tables, Expression? by, View plain) : View
{
    /// <summary>Other models that have a table in the same file.</summary>
    public Model[] Beside { get; init; } = [];

    protected override IEnumerable<Model> Models => Beside.Union(tables.Select(table => table.Model));

    private bool IsOfOneModel => Models.Count() == 1;

    public override IEnumerable<Grid> Summary() =>
        tables.Select(table =>
            table.ToGrid(by, Decimals, IsOfOneModel ? null : (Names.IsForReaders ? "" : "model ") + Names[table.Model])
        );

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [.. plain.Records(), .. Lines().Select(line => ("table1", line))];

    public override Table Sheet() => CsvFormat.Tabulate([.. Lines()]);

    private IEnumerable<Fields> Lines() => tables.SelectMany(table => table.Records());
}
