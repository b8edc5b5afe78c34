using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Inference;
using Ips.Runtime.Output;

namespace Ips.Runtime.Analysis.Plans;

/// <summary>One result from the same statement's results on imputed copies.</summary>
internal static class PooledResults
{
    /// <summary>
    /// With a larger missing share for each copy, other draws would move the error by over a tenth or so.
    /// </summary>
    private const double MostShareEach = 0.02;

    /// <summary><paramref name="pool"/> gives the one model that stands for some copies' fits.</summary>
    public static Result Of(IReadOnlyList<Result> copies, Func<Model[], Model> pool, Warn warn)
    {
        ResultPart[] Parts() =>
            [.. copies[0].Parts.Select((_, m) => Part([.. copies.Select(copy => copy.Parts[m])], pool, warn))];

        return copies[0] switch
        {
            Model => pool([.. copies.Cast<Model>()]),
            Effect { Members.Count: > 1 } list => new Effect(
                list.Statement,
                [.. list.Members.Select((_, i) => (Effect)Of([.. copies.Select(copy => copy.Members[i])], pool, warn))]
            ),
            Effect effect => new Effect(effect, Parts()),
            Regression first => new Regression(first.Name, first.Statement, first.Warnings, Parts()),
            var other => new Balance(
                [.. copies.Cast<Balance>()],
                [
                    .. ((Balance)other).Models.Select(
                        (_, m) => pool([.. copies.Select(copy => ((Balance)copy).Models[m])])
                    ),
                ]
            ),
        };
    }

    /// <summary>The copies' warnings, each once, in the words of the first copy that has it.</summary>
    public static IEnumerable<(string Code, string Message)> Warnings(IReadOnlyList<IEnumerable<Diagnostic>> copies)
    {
        var numbered = copies.SelectMany(own => own.GroupBy(warning => warning.Code).SelectMany(same => same.Index()));
        return from same in numbered.GroupBy(one => (one.Item.Code, one.Index), one => one.Item)
            let some = same.Count() < copies.Count ? $" (In {same.Count()} of the {copies.Count} copies.)" : ""
            select (same.Key.Code!, same.First().Message + some);
    }

    /// <summary>
    /// Whether two copies gave their splines and polynomials the same knots, so that their coefficients mean the same.
    /// </summary>
    public static Expression? Unalike(DesignSchema one, DesignSchema other)
    {
        static double[] Numbers(Coding coding) =>
            coding switch
            {
                SplineCoding spline => [spline.Lower, .. spline.Knots, spline.Upper],
                PolynomialCoding poly => [.. poly.Centres, .. poly.Norms],
                _ => [],
            };

        return one
            .Variables.Zip(other.Variables)
            .FirstOrDefault(pair => !Numbers(pair.First.Coding).SequenceEqual(Numbers(pair.Second.Coding)))
            .First?.Expression;
    }

    private static ResultPart Part(ResultPart[] copies, Func<Model[], Model> pool, Warn warn)
    {
        RequireSameQuestion(copies);
        var part = new ResultPart(pool(Array.ConvertAll(copies, copy => copy.Model)), copies);
        double share = part
            .Estimates.Where(one => one.IsOfTreatment)
            .Select(one => one.Row.MissingShare)
            .DefaultIfEmpty(0)
            .Max();
        if (share > MostShareEach * copies.Length)
        {
            warn(
                "few-copies",
                $"With model {part.Model.Name}, {Digits.Percent(share, 0)} of the information is missing, "
                    + $"and with {copies.Length} copies other draws would give "
                    + $"noticeably other numbers. Use {Math.Ceiling(10 * share) * 10} copies or more."
            );
        }

        return part;
    }

    private static void RequireSameQuestion(ResultPart[] copies)
    {
        Question first = copies[0].Question;
        if (
            first.Regression?.Schema is { } schema
            && copies
                .Select(copy => Unalike(schema, copy.Question.Regression!.Schema!))
                .OfType<Expression>()
                .FirstOrDefault()
                is { } term
        )
        {
            throw Evaluator.Mistake(
                $"{term} has another basis in each imputed copy, so its coefficients cannot be pooled. "
                    + "Fix it with knots = and Boundary.knots =, or write powers such as I(x^2).",
                term
            );
        }

        if (!Pooling.HaveSameKeys([.. copies.Select(copy => copy.Set)]))
        {
            bool haveSamePoints = copies.All(copy => copy.Question.At.SequenceEqual(first.At));
            throw new IpsException(
                haveSamePoints
                    ? "The imputed copies do not all have the same groups or terms, "
                        + "so their estimates cannot be pooled. Merge a rare category, and give cut() fixed breaks."
                    : "The default points differ between the imputed copies, so their estimates cannot be pooled. "
                        + "Give them in at=."
            );
        }
    }
}
