using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Presentation.Figures;

/// <summary>
/// A condition for readers: columns under their labels, params as their values, and no model's name.
/// <paramref name="names"/> says what its names meant.
/// </summary>
internal sealed class ConditionWords(Model model, Scope names)
{
    private static readonly Dictionary<string, string> Signs = new()
    {
        ["=="] = "=",
        ["!="] = "≠",
        [">="] = "≥",
        ["<="] = "≤",
        ["&"] = "and",
        ["&&"] = "and",
        ["|"] = "or",
        ["||"] = "or",
        ["%in%"] = "is one of",
        ["*"] = "×",
    };

    public string Of(Expression condition) =>
        condition switch
        {
            Name name => Named(name.Text),
            Literal { Value: double number } => Wording.Number(number, 15),
            Unary { Symbol: "!", Operand: Call { Function: "missing" or "is.na", Arguments: [var value] } } =>
                $"{Of(value)} is known",
            Unary { Symbol: "!", Operand: var operand } => $"not {Of(operand)}",
            Unary unary => unary.Symbol + Of(unary.Operand),
            Call { Function: "missing" or "is.na", Arguments: [var value] } => $"{Of(value)} is missing",
            Call { Function: "score" or "weight", Arguments: [Name, .. var arm] } call => (
                call.Function == "score" ? "propensity score" : "weight"
            ) + (arm.IsEmpty ? "" : $" ({All(arm)})"),
            Call call => $"{call.Function}({All(call.Arguments)})",
            NamedArgument named => $"{named.Name.Text} = {Of(named.Value)}",
            Group group => $"({Of(group.Inner)})",
            ListLiteral list => $"[{All(list.Items)}]",
            Chain { First: Name name, Links: [{ Operator.Symbol: "==" or "!=", Operand: Literal code } link] }
                when ValueLabel(name, code) is { } label => $"{Of(name)} {Signs[link.Operator.Symbol]} {label}",
            Chain chain => Of(chain.First)
                + string.Concat(
                    chain.Links.Select(link =>
                        $" {Signs.GetValueOrDefault(link.Operator.Symbol, link.Operator.Symbol)} {Of(link.Operand)}"
                    )
                ),
            _ => condition.ToString(),
        };

    /// <summary>What is so of the rows that a condition leaves out.</summary>
    public string Failed(Expression condition) =>
        condition is Unary { Symbol: "!", Operand: Call { Function: "missing" or "is.na", Arguments: [_] } gap }
            ? Of(gap)
            : $"Did not meet: {Of(condition)}";

    /// <summary>A column that <c>split</c> has carried over may have been labelled only since.</summary>
    public string Named(string name) =>
        names.Table!.Find(name) is not null
            ? model.History.LabelOf(names.Table, name) ?? model.History.LabelOf(model.Plan.Frame.Rows, name) ?? name
        : names.Parameters.GetValueOrDefault(name) is { } value ? Constant(value)
        : name;

    private static string Constant(Value value)
    {
        string items = string.Join(
            ", ",
            value.Column is NumberColumn numbers
                ? numbers.Values.Select(number => Wording.Number(number, 15))
                : ((TextColumn)value.Column).Values.Select(text => text is null ? "NA" : Deparser.QuoteText(text))
        );
        return value.Shape == Shape.Single ? items : $"[{items}]";
    }

    private string All(IEnumerable<Expression> items) => string.Join(", ", items.Select(Of));

    private string? ValueLabel(Name name, Literal code) =>
        names.Table!.Find(name.Text) is NumberColumn { Labels: { } labels } column
        && code.Value is double number
        && labels.ContainsKey(number)
            ? column.Label(number)
            : null;
}
