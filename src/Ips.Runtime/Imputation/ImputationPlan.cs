using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Imputation;

/// <summary>A column that an imputation fills, and the number of its gaps.</summary>
internal sealed record FilledColumn(string Name, int Gaps);

/// <summary>Multiple imputation of the columns that terms name. Planning finds the errors, with no draws.</summary>
internal sealed class ImputationPlan
{
    /// <summary>A logit takes time as the square of its coefficients, in every round of every copy.</summary>
    private const int MostCoefficients = 2000;

    private readonly Table table;
    private readonly ImputationTerms model;

    public ImputationPlan(Expression terms, Scope scope)
    {
        table = scope.Table!;
        model = new ImputationTerms(terms, scope);
        Columns = [.. model.Named.Select(column => column.Name.Text)];
        Filled = [.. model.Incomplete.Select(column => new FilledColumn(column.Name.Text, column.Gaps.Length))];
        RequireTerms(terms.Location);
        for (int column = 0; column < model.Incomplete.Length; column++)
        {
            RequireFittable(model.Incomplete[column], model.WidthFor(column));
        }

        if (Filled.Count == 0)
        {
            scope.Warn(
                "nothing-missing",
                $"There are no gaps in {Wording.List(Columns, "or")}, so every copy is the same. "
                    + "Remove impute or, if a code such as -99 stands for missing, read it with missing=."
            );
        }
    }

    /// <summary>Every column that the terms name.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>Those that have gaps, in the order in which a round draws them.</summary>
    public IReadOnlyList<FilledColumn> Filled { get; }

    /// <summary>Each copy has its own stream, so neither the threads nor the number of copies change it.</summary>
    public Table[] Impute(int copies, long seed, Compute compute)
    {
        if (Filled.Count == 0)
        {
            return [.. Enumerable.Repeat(table, copies)];
        }

        RequireMemory(copies, Math.Min(copies, compute.Threads));
        compute.Report("imputing", 0);
        int[] order = DrawOrder();
        Target[] targets = Array.ConvertAll(model.Incomplete, column => new Target(column, order));
        Predictor[] predictors = model.Predictors(order);

        var tables = new Table[copies];
        var reporting = new Lock();
        double roundsDone = 0;
        compute.For(copies, copy =>
        {
            var random = new RandomStream(seed, RandomPurpose.Imputation, copy);
            var chain = new ChainedEquations(targets, predictors, table.RowCount, random, compute.Serial);
            for (int round = 0; round < ChainedEquations.Rounds; round++)
            {
                chain.Round();
                lock (reporting)
                {
                    compute.Report("imputing", ++roundsDone / ChainedEquations.Rounds / copies);
                }
            }

            tables[copy] = Fill(chain.Donors, order);
        });
        return tables;
    }

    /// <summary>The gaps filled with observed values at random, so that later statements can be checked.</summary>
    public Table StandIn()
    {
        int[] order = Vectors.Indices(table.RowCount);
        var random = new RandomStream(0, RandomPurpose.Imputation);
        int[][] donors = Array.ConvertAll(model.Incomplete, column =>
            ChainedEquations.RandomFill(new Target(column, order), order.Length, random)
        );
        return Fill(donors, order);
    }

    private static void RequireFittable(NamedColumn column, double predictors)
    {
        double needed = predictors + MeanMatching.Donors;
        if (column.Observed.Length < needed)
        {
            throw new IpsException(
                $"{column.Name} is observed in {Wording.Count(column.Observed.Length, "row")}, "
                    + $"and to impute it with {Wording.Count((long)predictors, "coefficient")} "
                    + $"takes at least {Wording.Count((long)needed)}. Use fewer terms, or remove it from them.",
                column.Name.Location
            );
        }

        if (column.Levels is { Count: int levels } && predictors * (levels - 1) > MostCoefficients)
        {
            throw new IpsException(
                $"{column.Name} has {Wording.Count(levels, "level")}, so its model would have "
                    + $"{Wording.Count((long)predictors * (levels - 1), "coefficient")}, "
                    + $"and the limit is {Wording.Count(MostCoefficients)}. Merge its levels, or use fewer terms.",
                column.Name.Location
            );
        }
    }

    private void RequireTerms(Location location)
    {
        if (Columns.Count == 0)
        {
            throw Evaluator.Mistake(
                "These terms name no column. List the columns to fill and their predictors.",
                location
            );
        }

        if (model.Width > ScriptLimits.Columns)
        {
            throw ScriptLimits.Exceeded(
                $"The terms make {Wording.Number(model.Width)} columns, "
                    + $"and the limit is {Wording.Count(ScriptLimits.Columns)}. Interact fewer factors.",
                location
            );
        }
    }

    private void RequireMemory(int copies, int atOnce)
    {
        // A chain holds its design, the rows of one fit, their bootstrap sample, and a logit's probabilities.
        int levels = model.Incomplete.Max(column => column.Levels?.Count ?? 0);
        double chain = (4 * model.Width) + (3 * levels) + Filled.Count;
        double shared = model.Width + Columns.Count + (2 * Filled.Count);
        double columns = ((double)copies * Filled.Count) + (atOnce * chain) + shared;
        MemoryBudget.Require(
            sizeof(double) * columns * table.RowCount,
            $"Imputing {Wording.Count(copies)} copies of {Wording.Count(table.RowCount, "row")}",
            "Use fewer copies, terms or threads."
        );
    }

    /// <summary>The rows sorted by the named columns, so that draws do not depend on the order of the file.</summary>
    private int[] DrawOrder() =>
        RowOrder.Lexicographic([.. model.Named.Select(column => Matrix.Over(column.Values()))]).Order;

    /// <summary>Taking rows, not values, keeps a column's labels, spellings and order of levels.</summary>
    private Table Fill(int[][] donors, int[] order)
    {
        Table copy = table;
        foreach ((NamedColumn column, int[] donorOf) in model.Incomplete.Zip(donors))
        {
            int[] rows = new int[order.Length];
            for (int place = 0; place < order.Length; place++)
            {
                rows[order[place]] = order[donorOf[place]];
            }

            copy = copy.With(column.Name.Text, column.Column.Take(rows));
        }

        return copy;
    }
}
