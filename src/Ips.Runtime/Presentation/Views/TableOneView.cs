using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Output;

namespace Ips.Runtime.Presentation.Views;

/// <summary>Table 1 for each model and group of a result. <paramref name="by"/> made the groups.</summary>
internal sealed class TableOneView(IReadOnlyList<TableOne> tables, Expression? by, View plain) : View
{
    public override IEnumerable<Grid> Summary() =>
        tables.Select(table => table.ToGrid(by, Decimals, $"model {table.Model.Label}"));

    public override IEnumerable<Grid> Saved()
    {
        Model[] models = [.. tables.Select(table => table.Model).Distinct()];
        var names = new ModelNames(models, isForReaders: true);
        return tables.Select(table => table.ToGrid(by, Decimals, models.Length > 1 ? names[table.Model] : null));
    }

    public override IEnumerable<(string List, Fields Record)> Records() =>
        [.. plain.Records(), .. Lines().Select(line => ("table1", line))];

    public override Table Sheet() => CsvFormat.Tabulate([.. Lines()]);

    private IEnumerable<Fields> Lines() => tables.SelectMany(table => table.Records());
}
