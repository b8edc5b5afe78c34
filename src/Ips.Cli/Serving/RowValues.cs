using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Cli.Serving;

/// <summary>Values on the caller's rows, with NaN on those that the model left out.</summary>
internal static class RowValues
{
    /// <summary>A model with no one weight for a row has the reason in their place.</summary>
    public static Fields AddWeights(Fields reply, Kept kept, Dialect dialect)
    {
        var model = (Model)kept.Result;
        try
        {
            reply["weights"] = PackedNumbers.Pack(OnAllRows(model.Weights, model, kept.Data));
            bool hasScores = model.Plan.HasScore && !kept.IsProduct;
            reply["scores"] = PackedNumbers.Pack(OnAllRows(hasScores ? model.Scores : [], model, kept.Data));
        }
        catch (IpsException reason)
        {
            reply["no_weights"] = dialect.Say(reason.Message);
        }

        return reply;
    }

    /// <summary>
    /// Each estimate's influence function, one after another. Difference in differences has a value for each unit, and
    /// <c>labels</c> and <c>units</c> then give the label and a row of each, from 1.
    /// </summary>
    public static Fields Influence(Kept kept)
    {
        Result result = kept.Result is Effect or Regression
            ? kept.Result
            : throw new IpsException("Influence functions are those of an effect or a regression. Estimate one first.");
        Model model = result.Parts[0].Model;
        model.Plan.RequireOneCopy("an influence function", "Fit one copy alone for that.");
        double[][] all =
        [
            .. result.AllEstimates.Select(one =>
                one.Row.Influence is { } psi
                    ? Array.ConvertAll(psi, value => one.Slope * value)
                    : Vectors.Filled(model.RowCount, double.NaN)
            ),
        ];
        if (result.AllEstimates.All(one => one.Row.Psi is null))
        {
            throw new IpsException(
                "This result has no influence function. Its covariance is that of its bootstrap draws, if any."
            );
        }

        Fields reply = Reply.Of([], [], []);
        if (model.Plan.Study is AdoptionStudy { Units: var units } study)
        {
            reply["unit"] = study.Panel.Unit;
            reply["labels"] = Enumerable.Range(0, units.UnitCount).Select(units.UnitLabel);
            reply["units"] = Enumerable.Range(0, units.UnitCount).Select(unit => model.Rows[units.RowsOf(unit)[0]]);
        }
        else
        {
            all = Array.ConvertAll(all, psi => OnAllRows(psi, model, kept.Data));
        }

        reply["influence"] = PackedNumbers.Pack([.. all.SelectMany(psi => psi)]);
        return reply;
    }

    private static double[] OnAllRows(IReadOnlyList<double> values, Model model, Dataset data)
    {
        double[] all = Vectors.Filled(data.Given.RowCount, double.NaN);
        for (int i = 0; i < values.Count; i++)
        {
            all[model.Rows[i] - 1] = values[i];
        }

        return all;
    }
}
