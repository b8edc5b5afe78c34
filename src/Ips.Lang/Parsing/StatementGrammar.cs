using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Sprache;
using static Ips.Lang.Parsing.SyntaxErrors;
using static Ips.Lang.Parsing.Tokens;

namespace Ips.Lang.Parsing;

/// <summary>The one shape of a statement: <c>keyword [name =] subject [| option=value, ...]</c>.</summary>
internal static class StatementGrammar
{
    private static readonly Parser<Expression> Value = ExpressionGrammar.Expression;

    private static readonly Parser<Name> Naming = AnyName.Then(name => Assign.Select(_ => name));

    private static readonly Parser<Option> OneOption =
        from name in Naming.Or<Name>(input => throw NotAnOption((Cursor)input))
        from value in Value.Required($"a value for {name.Text}=")
        select new Option(name, value);

    private static readonly Parser<Name> ModelName = AnyName.Required("a model's name");

    private static readonly Parser<IEnumerable<Name>> ModelNames = CommaSeparated(ModelName);

    private static readonly Parser<IEnumerable<Name>> ModelProducts = CommaSeparated(
        from first in ModelName
        from rest in Symbol("*").Then(_ => ModelName).Many()
        select rest.Any() ? new Product([first, .. rest]) : first
    );

    public static Statement Read(Cursor input)
    {
        IResult<Name> keyword = Word.Required(
            "a statement, such as data, model or effect (to go on with the line above, end that line with the operator)"
        )(input);
        StatementShape shape = StatementShapes.Find(keyword.Value.Text) ?? throw UnknownKeyword(keyword);
        var blank = new Statement(shape.Keyword, input.RestSpan);
        Parser<Statement> named = shape.Naming switch
        {
            Specs.Naming.Required => Naming
                .Required($"a name and =, as in {shape.Example}")
                .Select(name => blank with { Name = name }),
            Specs.Naming.Optional => Naming.Optional().Select(name => blank with { Name = name.GetOrDefault() }),
            _ => Parse.Return(blank),
        };
        return Finish(named.Then(statement => Subject(statement, shape)), shape, keyword.Remainder);
    }

    /// <summary>A formula on its own, as the command line and the API take it.</summary>
    public static ModelSpec ReadFormula(Cursor input)
    {
        StatementShape shape = StatementShapes.Of("model");
        return Finish(Formula(new Statement(shape.Keyword, input.RestSpan)), shape, input).Formula!;
    }

    /// <summary>An effect with no name and no models: <c>qte(y) | at=0.5</c>.</summary>
    public static Statement ReadEffect(Cursor input) =>
        Finish(Estimand(new Statement("effect", input.RestSpan)), StatementShapes.Of("effect"), input);

    /// <summary>A regression with no name and no models: <c>y ~ d | family=binomial</c>.</summary>
    public static Statement ReadRegression(Cursor input) =>
        Finish(Regression(new Statement("regress", input.RestSpan)), StatementShapes.Of("regress"), input);

    public static Expression ReadExpression(Cursor input)
    {
        IResult<Expression> result = Value.Required("a value")(input);
        return result.Remainder.AtEnd ? result.Value : throw Unexpected((Cursor)result.Remainder, "an operator");
    }

    public static IEnumerable<Option> ReadOptions(Cursor input)
    {
        IResult<IEnumerable<Option>> result = CommaSeparated(OneOption)(input);
        return result.Remainder.AtEnd
            ? result.Value
            : throw Unexpected((Cursor)result.Remainder, "a comma before the next option");
    }

    private static Statement Finish(Parser<Statement> head, StatementShape shape, IInput input)
    {
        IResult<Statement> statement = head(input);
        IResult<OptionSet> options = Options(shape)(statement.Remainder);
        if (!options.Remainder.AtEnd)
        {
            string expected =
                !options.Value.All.IsEmpty ? "a comma before the next option"
                : shape.Options.Length > 0 ? "an operator, or | before options"
                : "the end of the statement";
            throw Unexpected((Cursor)options.Remainder, expected);
        }

        ModelSpec? formula = statement.Value.Formula is { } bare
            ? new ModelSpec(bare.Left, bare.Right, options.Value)
            : null;
        return statement.Value with { Options = options.Value, Formula = formula };
    }

    private static Parser<OptionSet> Options(StatementShape shape) =>
        shape.Options.Length == 0
            ? Parse.Return(OptionSet.Empty)
            : Symbol("|")
                .Then(_ => CommaSeparated(OneOption))
                .Optional()
                .Select(options => OptionSet.Checked(options.GetOrElse([]), shape));

    private static Parser<Statement> Subject(Statement statement, StatementShape shape)
    {
        string example = $", as in {shape.Example}";
        return shape.Subject switch
        {
            SubjectKind.Expression or SubjectKind.Terms => Value
                .Required("a value" + example)
                .Select(value => statement with { Subject = value }),
            SubjectKind.Result => AnyName
                .Required("a name" + example)
                .Select(name => statement with { Subject = name }),
            SubjectKind.Block => AnyName.Required("a name" + example).Select(name => statement with { Name = name }),
            SubjectKind.Models => ModelNames.Select(models => statement with { Models = [.. models] }),
            SubjectKind.Formula => Formula(statement),
            SubjectKind.Estimand => Estimand(statement).Then(effect => Using(effect, example)),
            SubjectKind.Regression => Regression(statement).Then(regression => Using(regression, example)),
            _ => Parse.Return(statement),
        };
    }

    private static Parser<Statement> Formula(Statement statement) =>
        Sides("the treatment", "d ~ x1 + x2")
            .Select(sides => statement with { Formula = new ModelSpec(sides.Left, sides.Right, OptionSet.Empty) });

    private static Parser<Statement> Regression(Statement statement) =>
        Sides("the outcome", "y ~ d * x").Select(sides => statement with { Subject = sides.Left, Terms = sides.Right });

    private static Parser<(Expression Left, Expression Right)> Sides(string leftSide, string example) =>
        from left in Value.Required($"{leftSide}, as in {example}")
        from tilde in Symbol("~").Required($"~ after {leftSide}, as in {example}")
        from right in Value.Required("terms after the ~")
        select (left, right);

    private static Parser<Statement> Estimand(Statement statement) =>
        Value
            .Where(value => value is Call { Arguments.Length: >= 1 and <= 3 })
            .Required("an effect of one outcome, such as ate(y) or qte(y) with its points in at=")
            .Select(call => statement with { Subject = call });

    private static Parser<Statement> Using(Statement statement, string example) =>
        from keyword in Word.Where(word => word.Text == "using").Required("using and the models" + example)
        from models in ModelProducts
        select statement with
        {
            Models = [.. models],
        };

    private static Parser<IEnumerable<T>> CommaSeparated<T>(Parser<T> item) =>
        from first in item
        from rest in Symbol(",").Then(_ => item).Many()
        select rest.Prepend(first);

    private static IpsException NotAnOption(Cursor input)
    {
        bool isNumber = input.Rest is [>= '0' and <= '9' or '.', ..];
        string? hint = isNumber ? "Several values go in square brackets, as in at=[0.25, 0.5]." : SecondColumn(input);
        return Unexpected(input, "an option, written name=value", hint);
    }

    /// <summary>The hint for <c>cluster=a, b</c> and <c>by=a, b</c>.</summary>
    private static string? SecondColumn(Cursor input)
    {
        string before = input.Source[..input.Position].TrimEnd();
        if (!before.EndsWith(',') || AnyName(input) is not { WasSuccessful: true } second)
        {
            return null;
        }

        string previous = before[..^1].Split('|', ',')[^1];
        return previous.Split('=', StringSplitOptions.TrimEntries) switch
        {
            ["cluster", string first] =>
                $"Two-way clustering is not offered. To cluster on the pairs, write cluster={first}:{second.Value}.",
            ["by", string first] => $"For a group of each pair, write by={first}:{second.Value}.",
            _ => null,
        };
    }

    private static IpsException UnknownKeyword(IResult<Name> keyword)
    {
        Name word = keyword.Value;
        string problem = $"{Wording.Quote(word.Text)} is not a statement.";
        string? fix = ((Cursor)keyword.Remainder).Rest switch
        {
            ['=', ..] or ['<', '-', ..] => $"To make a column, write let {Wording.Shorten(word.Text)} = ...",
            ['~', ..] => $"To fit a formula, write model m = {Wording.Shorten(word.Text)} ~ ...",
            _ => null,
        };

        return fix is null
            ? Suggestions.Unknown(problem, word, StatementShapes.Keywords, "statements", ErrorCodes.UnknownStatement)
            : new IpsException($"{problem} {fix}", word.Location) { Code = ErrorCodes.UnknownStatement };
    }
}
