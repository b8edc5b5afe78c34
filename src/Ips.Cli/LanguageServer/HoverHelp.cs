using Ips.Cli.Interactive;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Cli.LanguageServer;

/// <summary>
/// What the word under the pointer means. It is plain text, so that no label in the data is read as markup.
/// </summary>
internal static class HoverHelp
{
    /// <summary>What only the formula of a regress statement can call.</summary>
    public static IReadOnlyList<(string Name, string Help)> RegressionCalls { get; } =
    [
        ("Surv", "Surv(time, event), or Surv(entry, time, event): the left side of Cox's model"),
        ("strata", "strata(site): a baseline hazard for each level, in Cox's model"),
        ("offset", "offset(log(days)): a term whose coefficient is 1"),
    ];

    public static Hover? At(Document document, int offset)
    {
        if (Token.NameAt(document.Source.Text, offset) is not { } word || On(word, document) is not { } help)
        {
            return null;
        }

        return new Hover(new MarkupContent("plaintext", help), document.Source.RangeOf(word.Start, word.End));
    }

    public static string On(Estimand estimand) =>
        $"The effect on the {estimand.Statistic.Name}, for {estimand.Population?.People ?? "those in among="}."
        + (
            estimand.Statistic.Axis == Axis.Times
                ? $" Write {estimand.Name}(time, event), or {estimand.Name}(entry, time, event)."
                : ""
        );

    public static string? OnFunction(string name) => Functions.SignatureOf(name)?.Example;

    private static string? On(Token word, Document document)
    {
        string text = document.Source.Text;
        Slot slot = Slot.At(text, word.Start);
        bool isCalled = text.AsSpan(word.End).TrimStart(' ') is ['(', ..];
        return slot.Role switch
        {
            Role.None or Role.Using => null,
            Role.Keyword => On(StatementShapes.Find(word.Text)),
            Role.OptionName => On(slot.Shape!.Options.FirstOrDefault(rule => rule.Name == word.Text)),
            Role.OptionValue when slot.Option is { } rule && Help.Choices(rule).Contains(word.Text) => On(rule),
            Role.Estimand => Estimand.All.Where(one => one.Name == word.Text).Select(On).FirstOrDefault(),
            Role.Value when isCalled && slot.IsInRegression => OnFunction(word.Text)
                ?? RegressionCalls.FirstOrDefault(call => call.Name == word.Text).Help,
            Role.Value or Role.OptionValue when isCalled => OnFunction(word.Text),
            _ => OnName(word.Name, slot, document),
        };
    }

    private static string? On(StatementShape? shape)
    {
        if (shape is null)
        {
            return null;
        }

        string options = string.Join(", ", shape.Options.Select(rule => rule.Name));
        return $"{shape.Example}\n{shape.Help}" + (options.Length > 0 ? $"\nOptions: {options}" : "");
    }

    private static string? On(OptionRule? option) =>
        option is null ? null : $"{option.Name}={string.Join('|', Help.Choices(option))}\n{option.Help}";

    private static string? OnName(string name, Slot slot, Document document)
    {
        var around = new Surroundings(document.Draft, slot);
        Statement? own = slot.Role == Role.NewName ? Definitions.StatementAt(document.Draft, slot) : null;
        Statement? definition = own is { Keyword: not "label" } ? own : around.Definition(name, slot.Role);
        string? written = definition is null ? null : Wording.Shorten(Outline.Line(definition.Location), 300);
        bool mayBeColumn =
            slot.Role is Role.Value or Role.OptionValue or Role.NewName && definition is null or { Keyword: "let" };
        if (!mayBeColumn)
        {
            return written;
        }

        Table? current = (own ?? around.Last) is { } last ? document.DraftCheck?.TableAfter(last) : null;
        string? values =
            current is not null ? OnColumn(name, current, "here")
            : definition is null && around.File?.Whole is { } file ? OnColumn(name, file, "in the file")
            : null;
        return written is null || values is null ? written ?? values : $"{written}\n{values}";
    }

    /// <summary>In the words of <c>describe</c>.</summary>
    private static string? OnColumn(string name, Table table, string where)
    {
        if (table.Find(name) is not { } column)
        {
            return null;
        }

        var alone = new Table(table.RowCount, [KeyValuePair.Create(name, column)]);
        Fields described = new TableView(alone, null, (_, _) => { }).Records().Single().Record;
        int missing = Enumerable.Range(0, column.Length).Count(column.IsMissing);
        string?[] lines =
        [
            $"{name}: {described["type"]}, {described["values"]}".TrimEnd(',', ' '),
            column.Title,
            $"{Wording.Count(missing)} missing of {Wording.Count(table.RowCount, "row")} {where}",
            column.Problem,
        ];
        return string.Join('\n', lines.OfType<string>());
    }
}
