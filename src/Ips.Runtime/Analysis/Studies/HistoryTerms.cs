using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Analysis.Studies;

/// <summary>
/// Which covariates a marginal structural model must hold, and which it must not. Time and past treatment are what
/// it is a model of, so a column that follows from those is neither.
/// </summary>
internal sealed class HistoryTerms(HistoryStudy study, string model)
{
    /// <summary>A difference under this share of a column's range is rounding.</summary>
    private const double Rounding = 1e-3;

    private IEnumerable<HistoryStudy> Treatments => study.Factors.Where(factor => !factor.IsDropout);

    private IEnumerable<string> Stabilisers =>
        study.Factors.SelectMany(factor => ColumnsOf(factor.Frame.Numerator)).Distinct();

    /// <summary>A number for each row, which is the same for the same periods and the same treatments so far.</summary>
    private int[] Paths => field ??= NumberPaths();

    public void WarnOfOmitted(Func<string, bool> isHeld, Warn warn)
    {
        if (Stabilisers.Where(column => !isHeld(column) && VariesOnAPath(ValuesOf(column))).ToArray() is [_, ..] left)
        {
            warn(
                "omitted-covariate",
                $"With model {model}, numerator= has {Wording.List(left)}, which the weights therefore do not balance, "
                    + "and this regression leaves out. Add it to the terms, or remove it from numerator=."
            );
        }
    }

    public void WarnOfVarying(Func<string, bool> isHeld, Warn warn)
    {
        IEnumerable<string> confounders = Treatments.SelectMany(factor => ColumnsOf(factor.Frame.Design)).Distinct();
        if (confounders.Where(column => isHeld(column) && VariesOnAPath(Changes(column))).ToArray() is [_, ..] held)
        {
            warn(
                "varying-covariate",
                $"The regression holds {Wording.List(held)}, which changes over time and is in the score of model "
                    + $"{model}. Earlier treatment may act through it, so holding it fixed hides part of the effect. "
                    + $"Remove it{(held.Intersect(Stabilisers).Any() ? ", from numerator= too" : "")}: "
                    + "the weights allow for it."
            );
        }
    }

    private static IEnumerable<string> ColumnsOf(DesignMatrix? design) =>
        design?.Schema.Columns.Select(column => column.Name) ?? [];

    private double[] ValuesOf(string column) =>
        study.Rows.Find(column) switch
        {
            NumberColumn numbers => numbers.Values,
            { } text => Matrix.Over(new Levels(text).Codes(text)).Data,
            null => new double[study.Rows.RowCount],
        };

    /// <summary>Since the period before. For a baseline value, or a clock such as age, all are alike.</summary>
    private (double[] Values, double Slack) Changes(string column)
    {
        (double[] x, int[] previous) = (ValuesOf(column), study.History.Previous);
        return (Vectors.Build(x.Length, row => previous[row] < 0 ? 0 : x[row] - x[previous[row]]), Slack(x));
    }

    private static double Slack(double[] x)
    {
        (double least, double most) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in x)
        {
            (least, most) = (double.MinNumber(least, value), double.MaxNumber(most, value));
        }

        return Rounding * (most - least);
    }

    private bool VariesOnAPath(double[] x) => VariesOnAPath((x, Slack(x)));

    private bool VariesOnAPath((double[] Values, double Slack) column)
    {
        double[] first = Vectors.Filled(Paths.Max() + 1, double.NaN);
        foreach ((int row, int path) in Paths.Index())
        {
            first[path] = double.IsNaN(first[path]) ? column.Values[row] : first[path];
            if (Math.Abs(column.Values[row] - first[path]) > column.Slack)
            {
                return true;
            }
        }

        return false;
    }

    private int[] NumberPaths()
    {
        int[][] treatments = [.. Treatments.Select(factor => factor.Treatment.OfRow)];
        Dictionary<long, int> known = [];
        int[] paths = new int[study.Rows.RowCount];
        foreach (int row in study.History.Order)
        {
            // A path is the one before it, or the period that it starts in, and then a bit for each treatment.
            int before = study.History.Previous[row];
            long step = before < 0 ? -1 - study.Units.PeriodOf[row] : paths[before];
            foreach (int[] arms in treatments)
            {
                step = 2 * step + arms[row];
            }

            paths[row] = known.TryAdd(step, known.Count) ? known.Count - 1 : known[step];
        }

        return paths;
    }
}
