using System.Collections.Immutable;
using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Storage;

/// <summary>
/// A frozen schema to and from its stored form. Expressions are stored as text, and are only ever parsed.
/// </summary>
internal static class SchemaStorage
{
    private const int HighestDegree = 25;

    public static SchemaRecord Store(DesignSchema schema) =>
        new(
            [.. schema.Columns.Select(Store)],
            [
                .. schema
                    .Parameters.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                    .Select(pair => Store(pair.Key, pair.Value)),
            ],
            [
                .. schema
                    .Summaries.OrderBy(pair => pair.Key, StringComparer.Ordinal)
                    .Select(pair => new SummaryRecord(pair.Key, pair.Value)),
            ],
            [.. schema.Variables.Select(Store)],
            schema.Layout.HasIntercept,
            [
                .. schema.Layout.Terms.Select(term =>
                    term.Select(part => new PartRecord(part.Variable, part.FirstColumn)).ToArray()
                ),
            ]
        );

    /// <summary>The schema, and the number of columns that it makes.</summary>
    public static (DesignSchema Schema, double Width) Restore(SchemaRecord record)
    {
        ImmutableArray<CodedVariable> variables = [.. record.Variables.Select(Restore)];
        int[] widths = [.. variables.Select(variable => variable.Coding.Suffixes().Count)];
        ModelFile.Require(record.Terms.All(term => term.Length > 0 && term.All(part => part.FirstColumn is 0 or 1)));
        double WidthOf(PartRecord[] term) =>
            term.Aggregate(1.0, (width, part) => width * (widths[part.Variable] - part.FirstColumn));

        var layout = new TermLayout(
            record.Intercept,
            [
                .. record.Terms.Select(term =>
                    term.Select(part => new TermPart(part.Variable, part.FirstColumn)).ToImmutableArray()
                ),
            ]
        );
        var schema = new DesignSchema(
            [.. record.Columns.Select(Restore)],
            record.Parameters.ToImmutableDictionary(parameter => parameter.Name, Restore),
            record.Summaries.ToImmutableDictionary(summary => summary.Expression, summary => summary.Value),
            variables,
            layout
        );
        ModelFile.Require(schema.Columns.DistinctBy(column => column.Name).Count() == schema.Columns.Length);
        return (schema, (record.Intercept ? 1 : 0) + record.Terms.Sum(WidthOf));
    }

    private static ColumnRecord Store(SourceColumn column) =>
        new(
            column.Name,
            column.Type.Word(),
            [.. column.Labels.OrderBy(pair => pair.Key).Select(pair => new LevelRecord(pair.Value, pair.Key))],
            column.IsOnlyFactor
        );

    private static SourceColumn Restore(ColumnRecord column) =>
        new(
            column.Name,
            Choice.Of<ColumnType>(column.Type),
            column.Labels.ToImmutableDictionary(label => label.Number!.Value, label => NormalForm.Of(label.Label)),
            column.OnlyFactor
        );

    private static ParameterRecord Store(string name, Value value) =>
        new(
            name,
            value.Shape == Shape.List,
            value.Column is NumberColumn { IsLogical: true },
            (value.Column as NumberColumn)?.Values,
            (value.Column as TextColumn)?.Values
        );

    private static Value Restore(ParameterRecord parameter)
    {
        ModelFile.Require(parameter.Numbers is null != parameter.Texts is null);
        Column column = parameter.Texts is { } texts
            ? new TextColumn(texts)
            : new NumberColumn(parameter.Numbers!) { IsLogical = parameter.IsFlag };
        ModelFile.Require(parameter.IsList || column.Length == 1);
        return new Value(column, parameter.IsList ? Shape.List : Shape.Single);
    }

    private static VariableRecord Store(CodedVariable variable)
    {
        var plain = new VariableRecord(Deparser.PrintExactly(variable.Expression));
        return variable.Coding switch
        {
            NumberCoding => plain,
            FactorCoding factor => plain with
            {
                Factor = new(
                    [.. factor.Levels.Select(level => new LevelRecord(level.Label, level.Number))],
                    [.. factor.Names]
                ),
            },
            PolynomialCoding poly => plain with { Polynomial = new(poly.Constant, [.. poly.Centres], [.. poly.Norms]) },
            SplineCoding spline => plain with
            {
                Spline = new(spline.IsNatural, spline.Degree, spline.Lower, [.. spline.Knots], spline.Upper),
            },
            var other => throw new InvalidOperationException($"{other.GetType().Name} has no stored form."),
        };
    }

    private static CodedVariable Restore(VariableRecord variable) =>
        new(ScriptParser.ParseExpression(new SourceText("stored model", variable.Expression)), CodingOf(variable));

    private static Coding CodingOf(VariableRecord variable)
    {
        switch (variable)
        {
            case { Factor: { } factor }:
                ModelFile.Require(
                    factor.Levels.Length == factor.Names.Length
                        && factor.Names.Length > 0
                        && factor.Names.All(name => name is not null)
                );
                return new FactorCoding(
                    [.. factor.Levels.Select(level => new Level(NormalForm.Of(level.Label), level.Number))],
                    [.. factor.Names]
                );
            case { Polynomial: { } poly }:
                ModelFile.Require(
                    poly.Centres.Length == poly.Norms.Length && poly.Norms.Length is > 0 and <= HighestDegree
                );
                return new PolynomialCoding(poly.Constant, [.. poly.Centres], [.. poly.Norms]);
            case { Spline: { } spline }:
                double[] knots = [spline.Lower, .. spline.Knots, spline.Upper];
                ModelFile.Require(
                    knots.All(double.IsFinite) && knots.SequenceEqual(knots.Order()) && spline.Lower < spline.Upper
                );
                ModelFile.Require(spline.Natural ? spline.Degree == 3 : spline.Degree is > 0 and <= HighestDegree);
                return new SplineCoding(spline.Natural, spline.Degree, spline.Lower, [.. spline.Knots], spline.Upper);
            default:
                return new NumberCoding();
        }
    }
}
