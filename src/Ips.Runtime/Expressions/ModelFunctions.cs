using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;

namespace Ips.Runtime.Expressions;

/// <summary><c>score(m)</c> and <c>weight(m)</c>, whose first argument names a model and not a column.</summary>
internal static class ModelFunctions
{
    /// <summary>The models that a statement's expressions name.</summary>
    public static IEnumerable<Name> ModelsIn(
        Statement statement,
        IReadOnlyDictionary<string, Func<double[], double>> hostFunctions
    ) =>
        statement
            .Expressions.SelectMany(expression => expression.Descendants())
            .OfType<Call>()
            .Where(call => call.Function is "score" or "weight" && !hostFunctions.ContainsKey(call.Function))
            .Select(call => call.Arguments.FirstOrDefault())
            .OfType<Name>();

    public static Value Score(Arguments arguments, Scope scope)
    {
        string? arm = arguments["arm"] is { } given ? scope.Text(given, "The arm of score") : null;
        return Ask(arguments, scope, (model, rows) => model.Scores(rows, arm, scope.Warn));
    }

    public static Value Weight(Arguments arguments, Scope scope) =>
        Ask(arguments, scope, (model, rows) => model.Weights(rows));

    private static Value Ask(Arguments arguments, Scope scope, Func<IScoredModel, Table, double[]> question)
    {
        Call call = arguments.Call;
        Table rows = Functions.WholeTable(call, scope, "another model");
        if (arguments.First is not Name name)
        {
            throw Evaluator.Mistake($"{call.Function} takes a model's name, with no quotes: {call.Function}(m).", call);
        }

        // Not permanent: a fit can fail in one repetition alone.
        if (!scope.Models.TryGetValue(name.Text, out IScoredModel? model))
        {
            throw new IpsException(
                $"{call} needs the model {Wording.Quote(name.Text)}, which has not been fitted here. "
                    + "Fit it with a model statement first.",
                name.Location
            );
        }

        try
        {
            return new Value(new NumberColumn(question(model, rows)), Shape.Rows);
        }
        catch (IpsException error)
        {
            throw new IpsException($"In {call}: {error.Message}", call.Location) { IsPermanent = error.IsPermanent };
        }
    }
}
