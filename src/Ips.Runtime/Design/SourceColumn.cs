using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Design;

internal enum ColumnType
{
    Number,

    /// <summary>Numbers that were all 0 or 1, for which true and false will do.</summary>
    ZeroOrOne,
    Flag,
    Text,
}

/// <summary>A column as the fit saw it.</summary>
/// <param name="Name">Its name in the table.</param>
/// <param name="Type">What it held.</param>
/// <param name="Labels">Its value labels, by code, if it had any.</param>
/// <param name="IsOnlyFactor">Whether it is used only as a factor, whose levels then vouch for every value.</param>
internal sealed record SourceColumn(
    string Name,
    ColumnType Type,
    ImmutableDictionary<double, string> Labels,
    bool IsOnlyFactor
)
{
    public static SourceColumn Of(string name, Column column, bool isOnlyFactor)
    {
        if (column is not NumberColumn numbers)
        {
            return new SourceColumn(name, ColumnType.Text, [], isOnlyFactor);
        }

        ColumnType type =
            numbers.IsLogical ? ColumnType.Flag
            : Array.TrueForAll(numbers.Values, IsFlagValue) ? ColumnType.ZeroOrOne
            : ColumnType.Number;
        return new SourceColumn(name, type, numbers.Labels?.ToImmutableDictionary() ?? [], isOnlyFactor);
    }

    /// <summary>This column of other rows, in a form that means what it meant in the fit.</summary>
    /// <exception cref="IpsException">It is absent, or has no such form.</exception>
    public Column From(Table rows)
    {
        Column given = rows.Use(Name, asLabels: IsOnlyFactor || Type == ColumnType.Text) with { Problem = null };

        // A column with no value has no type of its own.
        if (Enumerable.Range(0, given.Length).All(given.IsMissing))
        {
            return Type == ColumnType.Text
                ? new TextColumn(new string?[given.Length])
                : AsFitted(new NumberColumn(Vectors.Filled(given.Length, double.NaN)));
        }

        return (Type, given) switch
        {
            (ColumnType.Text, TextColumn) => given,
            (ColumnType.Text, _) when IsOnlyFactor => given,
            (ColumnType.Text, _) => throw Unusable(given, "Give it as text, spelt as in the fit."),
            (_, NumberColumn numbers) => FromNumbers(numbers),
            (not ColumnType.Flag, _) when IsOnlyFactor => given,
            _ => FromText((TextColumn)given),
        };
    }

    private static bool IsFlagValue(double value) => value is 0 or 1 or double.NaN;

    private NumberColumn AsFitted(NumberColumn numbers) =>
        numbers with
        {
            IsLogical = Type == ColumnType.Flag,
            Labels = Labels.IsEmpty ? null : Labels,
        };

    private NumberColumn FromNumbers(NumberColumn given)
    {
        if (Type == ColumnType.Number && given.IsLogical)
        {
            throw Unusable(given, "Give it as numbers.");
        }

        // Codes such as 1 = No and 2 = Yes are not flags, even on rows that have only the 1.
        IEnumerable<double> codes = given.Values.Concat(given.Labels?.Keys ?? []);
        if (Type == ColumnType.Flag && codes.Where(code => !IsFlagValue(code)).Take(1).ToArray() is [double odd])
        {
            throw Unusable(given, $"It has the code {Wording.Number(odd)}. Give it as true and false, or as 1 and 0.");
        }

        if (Labels.IsEmpty || given.Labels is null)
        {
            return AsFitted(given);
        }

        IEnumerable<double> present = given.Values.Distinct();
        Dictionary<double, double> fitted = present.ToDictionary(code => code, code => FittedCode(code, given));
        bool keepsCodes = fitted.All(pair => pair.Key.Equals(pair.Value));
        return AsFitted(keepsCodes ? given : new NumberColumn(Array.ConvertAll(given.Values, code => fitted[code])));
    }

    /// <summary>Another file may number the same labels differently, and then the label says what is meant.</summary>
    private double FittedCode(double code, NumberColumn given)
    {
        if (!given.Labels!.TryGetValue(code, out string? label))
        {
            return code;
        }

        string? fittedLabel = Labels.GetValueOrDefault(code);
        if (label == fittedLabel)
        {
            return code;
        }

        double? meant = CodeOf(label);
        if (meant is null && fittedLabel is not null)
        {
            throw new IpsException(
                $"Code {Wording.Number(code)} of column {Wording.Quote(Name)} "
                    + $"was {Wording.Quote(fittedLabel)} in the fit, and is {Wording.Quote(label)} here. "
                    + "Label it as in the fit, or give the fit's codes with no labels."
            );
        }

        return meant ?? code;
    }

    private NumberColumn FromText(TextColumn given)
    {
        double Code(string text)
        {
            if (Type == ColumnType.Flag && bool.TryParse(text, out bool truth))
            {
                return truth ? 1 : 0;
            }

            string wanted =
                Type == ColumnType.Flag ? "true and false"
                : Labels.IsEmpty ? "numbers"
                : $"its codes or its labels, which are {Wording.List(Labels.Values.Order(StringComparer.Ordinal))}";
            return CodeOf(text)
                ?? throw Unusable(given, $"It has the value {Wording.Quote(text)}. Give it as {wanted}.");
        }

        Dictionary<string, double> codes = given.Values.OfType<string>().Distinct().ToDictionary(text => text, Code);
        double[] values = Array.ConvertAll(given.Values, text => text is null ? double.NaN : codes[text]);
        return AsFitted(new NumberColumn(values));
    }

    private double? CodeOf(string label) =>
        Labels.Where(pair => pair.Value == label).ToArray() is [var only] ? only.Key : null;

    private IpsException Unusable(Column given, string fix)
    {
        static string Words(ColumnType type) =>
            type switch
            {
                ColumnType.Text => "text",
                ColumnType.Flag => "true or false",
                _ => "numbers",
            };
        string found = Words(Of(Name, given, IsOnlyFactor).Type);
        return new IpsException(
            $"Column {Wording.Quote(Name)} held {Words(Type)} in the fit, and holds {found} here. {fix}"
        );
    }
}
