using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>A variable of Table 1, on a model's rows.</summary>
/// <param name="Variable">Its column or expression.</param>
/// <param name="Values">They may be missing.</param>
/// <param name="Levels">Null for a quantity.</param>
/// <param name="IsCovariate">Whether it comes from the model, and not from <c>terms=</c>.</param>
internal sealed record Characteristic(Expression Variable, Column Values, Levels? Levels, bool IsCovariate)
{
    private const int MostLevels = 50;

    /// <summary>Whether <c>median=</c> names it.</summary>
    public bool WantsMedian { get; init; }

    /// <summary>The same for a column and a factor of it, if both have levels.</summary>
    public (string, bool) Key
    {
        get
        {
            Expression inner = Variable;
            while (
                inner
                    is Call { Function: "factor" or "C" or "relevel", Arguments: [var first and not NamedArgument, ..] }
            )
            {
                inner = first;
            }

            return (inner.ToString(), Levels is null);
        }
    }

    /// <summary>The quantity, or an indicator of each level, with NaN where it is missing.</summary>
    public IEnumerable<(string? Level, double[] Values)> Columns()
    {
        if (Levels is null)
        {
            return [(null, ((NumberColumn)Values).Values)];
        }

        int[] codes = Levels.Codes(Values);
        return Levels.Labels.Select((label, level) => ((string?)label, Array.ConvertAll(codes, code => code < 0
                            ? double.NaN
                        : code == level ? 1
                        : 0)));
    }

    /// <summary>
    /// The score's and the balanced variables. A transformed quantity is described by its own columns.
    /// </summary>
    public static IEnumerable<Characteristic> Of(ModelFrame frame)
    {
        Scope scope = frame.Scope with { Warn = (_, _) => { } };
        return new[] { frame.Design, frame.Balance }
            .SelectMany(design => design?.Schema.Variables ?? [])
            .Where(variable =>
                frame.Filling is null || variable.Expression is not Name name || frame.Rows.Find(name.Text) is not null
            )
            .SelectMany(variable => Described(Covariate.Source(variable.Expression, scope), scope));
    }

    /// <summary>The variables of <c>terms=</c> and <c>median=</c>, as they are written.</summary>
    /// <exception cref="IpsException">One cannot be computed, or has too many levels to list.</exception>
    public static Characteristic[] Of(OptionSet options, ModelPlan model, Scope scope, Workspace workspace)
    {
        Characteristic[] skewed = Listed(options["median"], model, scope, workspace);
        if (Array.Find(skewed, one => one.Levels is not null) is { } category)
        {
            options.Refuse(
                "median",
                $"is for quantities, and {category.Variable} has categories. Remove it from the list."
            );
        }

        if (model.Spec.HasInstrument)
        {
            options.Refuse(
                "median",
                "is not offered with an instrument, whose table gives the compliers' means. Remove it."
            );
        }

        return
        [
            .. Listed(options["terms"], model, scope, workspace),
            .. skewed.Select(one => one with { WantsMedian = true }),
        ];
    }

    private static Characteristic[] Listed(Expression? terms, ModelPlan model, Scope scope, Workspace workspace)
    {
        if (terms is null)
        {
            return [];
        }

        scope = model.ScopeNow(scope, workspace);
        scope = scope with { Table = scope.Table!.Take(ModelPlan.PositionsIn(model.Study.Rows, model.Frame.Rows)) };
        IEnumerable<Expression> sources = new DesignPlan(terms, scope, model.Frame.Reserved).Sources;
        Characteristic[] all = [.. sources.Select(source => Evaluate(source, scope, isCovariate: false))];
        if (Array.Find(all, one => one.Levels?.Count > MostLevels) is { } many)
        {
            throw Evaluator.Mistake(
                $"{many.Variable} has {Wording.Count(many.Levels!.Count)} different values, "
                    + $"and Table 1 lists at most {MostLevels}. "
                    + "Remove it from terms=, or merge its values with let.",
                terms
            );
        }

        return all;
    }

    private static Characteristic[] Described(Expression source, Scope scope)
    {
        Characteristic whole = Evaluate(source, scope, isCovariate: true);
        Name[] names = [.. source.Names().Where(name => scope.Table!.Find(name.Text) is not null)];
        bool isQuantity = whole.Values is NumberColumn { IsFactor: false, IsLogical: false };
        if (!isQuantity || names.Length == 0 || names.Any(name => scope.Table!.Find(name.Text)!.Problem is not null))
        {
            return [whole];
        }

        Characteristic[] columns = Array.ConvertAll(names, name => Evaluate(name, scope, isCovariate: true));
        return columns.Any(one => one.Levels?.Count > MostLevels) ? [whole] : columns;
    }

    private static Characteristic Evaluate(Expression variable, Scope scope, bool isCovariate)
    {
        variable = variable is Call { Function: "I", Arguments: [var inner] } ? inner : variable;
        Column values = scope.Rows(variable);
        return new Characteristic(variable, values, HasLevels(values) ? new Levels(values) : null, isCovariate);
    }

    /// <summary>Numbers are categories if there are just two, or if each has a value label.</summary>
    private static bool HasLevels(Column column)
    {
        if (column is not NumberColumn { IsFactor: false, IsLogical: false } numbers)
        {
            return true;
        }

        IEnumerable<double> values = numbers.Values.Where(value => !double.IsNaN(value)).Distinct();
        return values.Take(3).Count() == 2 || (numbers.Labels is { } labels && values.All(labels.ContainsKey));
    }
}
