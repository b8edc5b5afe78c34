using System.Collections;
using System.Globalization;
using System.Runtime.InteropServices;
using Ips.Runtime.Data;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>
/// The fingerprints of format 2, in which every bit of a number counts. A table that C# computed can differ between
/// processors in its last digits, and is then refused: no rounding can tell that from a real change, as in an identifier.
/// </summary>
internal static class ExactFingerprint
{
    public static string Of(object? value) =>
        value switch
        {
            null => "null",
            string text => Fingerprint.Of(["text", text]),
            double number => Of(new[] { number }),
            double[] numbers => Fingerprint.Of(MemoryMarshal.AsBytes<long>(Array.ConvertAll(numbers, Bits))),
            _ when Parts(value) is { } parts => Fingerprint.Of(parts.Cast<object?>().Select(Of)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>
    /// Members are listed, and not found by reflection, so that a new one leaves stored fingerprints as they are.
    /// </summary>
    private static IEnumerable? Parts(object value) =>
        value switch
        {
            Table table => List(table.RowCount, table.Columns.Select(pair => List(pair.Key, pair.Value))),
            Column { LevelOrder: { } order } column => List(column with { LevelOrder = null }, order),
            NumberColumn { Spellings: { } spellings } codes => List(codes with { Spellings = null }, spellings),
            NumberColumn column => List(column.Values, column.IsLogical, column.IsFactor, Labels(column)),
            Column column => List(Fingerprint.Of(Enumerable.Range(0, column.Length).Select(row => Cell(column, row)))),
            Model model => List(model.Plan.Frame.Rows, model.Coefficients),
            Coefficient one => List(one.Term, one.Estimate, one.StandardError),
            Effect effect => effect.Estimates,
            EffectEstimate one => List(one.Model, one.At, one.Estimate, one.StandardError, one.Lower, one.Upper),
            StoredModel stored => List(Analysis.Storage.ModelFile.Fingerprint(stored.Record)),
            Regression regression => regression.Estimates,
            RegressionEstimate one => List(one.Model, one.At, one.Term, one.Estimate, one.StandardError),
            Sensitivity sensitivity => sensitivity.Rows,
            SensitivityRow row => List(row.Model, row.Gamma, row.Low, row.High, row.Lower, row.Upper),
            Balance balance => balance.Rows,
            BalanceRow row => List(row.Model, row.Term, row.SmdBefore, row.SmdAfter, row.KsBefore, row.KsAfter),
            SpecificationTest test => test.Rows,
            TestRow row => List(row.Model, row.Cvm, row.CvmP, row.Ks, row.KsP),
            Simulation simulation => simulation.Rows,
            SimulationRow row => List(row.Effect, row.Model, row.At, row.Bias, row.Rmse, row.Coverage, row.Length),
            _ => value as IEnumerable,
        };

    private static object?[] List(params object?[] parts) => parts;

    private static IEnumerable<object?[]>? Labels(NumberColumn column) =>
        column.Labels?.OrderBy(pair => pair.Key).Select(pair => List(pair.Key, pair.Value));

    /// <summary>A missing cell is not an empty one.</summary>
    private static string Cell(Column column, int row) => column.Show(row) is { } text ? $"={text}" : "";

    /// <summary>Processors give NaN different bits.</summary>
    private static long Bits(double number) => double.IsNaN(number) ? -1 : BitConverter.DoubleToInt64Bits(number);
}
