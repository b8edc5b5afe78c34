using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Presentation.Views;

namespace Ips.Cli.Serving;

/// <summary>The numbers of a model, an effect or a regression in one shape, so that a client computes none.</summary>
internal static class Estimates
{
    /// <summary>A record for each, with its interval at another level if one is given.</summary>
    public static IEnumerable<Fields> Of(Result result, double? level, bool exponentiate, Compute compute)
    {
        if (level is not (null or (> 0 and < 1)))
        {
            throw new IpsException("The confidence level must be between 0 and 1, such as 0.95.");
        }

        if (exponentiate && result is Effect)
        {
            throw new IpsException("An effect is not on a log scale. For a ratio, estimate it with contrast=ratio.");
        }

        if (result is Model model)
        {
            var settings = new Uncertainty(level ?? 0.95);
            return model.Plan.HasScore
                ? model.Coefficients.Select(one => Record(Term(one), one.Row, settings, null, exponentiate))
                : [];
        }

        return
        [
            .. from member in result.Members
            from part in member.Parts
            let settings = part.Question.Uncertainty with
            {
                Level = level ?? part.Question.Uncertainty.Level,
            }
            let set = settings.IsUniform && settings != part.Question.Uncertainty
                ? (part.Request with { Uncertainty = settings }).Infer(part.Set, compute)
                : part.Set
            from pair in part.Estimates.Zip(set.Rows)
            select Record(Term(member, pair.First), pair.Second, settings, part.Question, exponentiate),
        ];
    }

    /// <summary>The facts of the whole result. With several outcomes or groupings, a record for each.</summary>
    public static IEnumerable<Fields> Facts(Result result) =>
        result is Model model
            ? [Facts(model, model.RowCount)]
            : result.Members.SelectMany(member => member.Parts, Facts);

    /// <summary>In the order of <see cref="Of"/>, and on the scale of its estimates.</summary>
    public static double[] Covariance(Result result) =>
        result switch
        {
            Model { Plan.HasScore: false } => [],
            Model { Copies.Count: > 0 } pooled => Pooled(pooled),
            Model model => [.. model.Covariance().Cast<double>()],
            Effect effect => [.. effect.Covariance().Cast<double>()],
            _ => [.. ((Regression)result).Covariance().Cast<double>()],
        };

    private static Fields Facts(Result member, ResultPart part)
    {
        Fields facts = Facts(part.Model, EconomicsTable.Rows(part));
        facts["outcome"] = member is Effect effect ? effect.Outcome : member.Name;
        facts["population"] = part.Question.Population.Name;
        facts["level"] = part.Question.Uncertainty.Level;
        facts["largest_smd"] = part.Checks.Max(check => check.LargestSmd);
        return facts;
    }

    private static Fields Facts(Model model, int rows) =>
        new()
        {
            ["nobs"] = rows,
            ["method"] = model.Spec.Method.Word(),
            ["design"] = model.Spec.Design.Word(),
            ["copies"] = model.CopyCount,
            ["converged"] = model.Converged,
        };

    private static Fields Record(
        string term,
        EstimateRow row,
        Uncertainty settings,
        Question? question,
        bool exponentiate
    )
    {
        Contrast contrast = question?.Contrast ?? Contrast.Difference;

        // A level, such as the mean at a dose, is not tested against zero.
        double tested = question is { IsLevel: true } ? double.NaN : row.Value;
        double Shown(double value) => exponentiate ? Math.Exp(value) : contrast.FromScale(value);
        double half = (row.Band?.Critical ?? settings.Critical(row.Degrees)) * row.StandardError;
        return new Fields
        {
            ["term"] = term,
            ["estimate"] = Shown(row.Value),
            ["se"] = (contrast.IsRatio ? Shown(row.Value) : 1) * row.StandardError,
            ["statistic"] = tested / row.StandardError,
            ["df"] = row.Degrees,
            ["p"] = Descriptive.StudentP(tested, row.StandardError, row.Degrees),
            ["lower"] = Shown(row.Value - half),
            ["upper"] = Shown(row.Value + half),
            ["level"] = settings.Level,
        };
    }

    /// <summary>A name that no other estimate of the result has.</summary>
    private static string Term(Result member, ModelEstimate one)
    {
        Question question = one.Part.Question;
        string axis = question.Over is { } over
            ? over.Word().Replace("cell", "period", StringComparison.Ordinal)
            : "at";
        string?[] parts =
        [
            member is Effect effect ? $"{effect.Estimand}({effect.Outcome})" : one.Term,
            one.Group is null ? null : $"{question.By} = {one.Group}",
            one.Arm,
            member is Effect && one.Term is not null ? $"cohort {one.Term}" : null,
            one.At is { } at ? $"{axis} {question.PointNames?.GetValueOrDefault(at) ?? Wording.Number(at, 12)}" : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }

    private static string Term(Coefficient one) => one.Arm is null ? one.Term : $"{one.Arm}:{one.Term}";

    /// <summary>Where a model's coefficients stand among those of one of its copies, which may have more.</summary>
    private static int[] Places(Model model, Model fit)
    {
        List<(string?, string)> own = [.. fit.Coefficients.Select(one => (one.Arm, one.Term))];
        return [.. model.Coefficients.Select(one => own.IndexOf((one.Arm, one.Term)))];
    }

    /// <summary>Rubin's rule: the mean covariance, and (1 + 1/m) times that between the copies.</summary>
    private static double[] Pooled(Model model)
    {
        (int m, int count) = (model.CopyCount, model.Coefficients.Count);
        double[] total = new double[count * count];
        foreach (Model fit in model.Copies)
        {
            (int[] places, double[,] within) = (Places(model, fit), fit.Covariance());
            double Gap(int j) => fit.Coefficients[places[j]].Estimate - model.Coefficients[j].Estimate;
            for (int cell = 0; cell < total.Length; cell++)
            {
                (int i, int j) = Math.DivRem(cell, count);
                total[cell] += within[places[i], places[j]] / m + (1 + 1.0 / m) * Gap(i) * Gap(j) / (m - 1);
            }
        }

        return total;
    }
}
