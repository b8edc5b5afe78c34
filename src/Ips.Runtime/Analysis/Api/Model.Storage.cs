using Ips.Runtime.Analysis.Storage;
using Ips.Runtime.Design;
using Ips.Runtime.Inference;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips;

public sealed partial class Model
{
    /// <summary>
    /// A new copy of the coefficients' covariance matrix, in their order. It is NaN for one with no finite value.
    /// </summary>
    public double[,] Covariance() => CoefficientCovariance().ToArray();

    /// <summary>
    /// Writes the score, with no rows of data, for <see cref="StoredModel.Load(Stream)"/>. The stream stays open.
    /// </summary>
    /// <exception cref="IpsException">The model is too large to store.</exception>
    /// <exception cref="IOException">The stream fails.</exception>
    public void Save(Stream stream)
    {
        static double[][] Columns(Matrix matrix) =>
            [.. Enumerable.Range(0, matrix.Columns).Select(j => matrix.Column(j).ToArray())];

        Plan.RequireStorable();
        (ModelFrame frame, ScoreEquation equation) = (Plan.Frame, Score.Equation);
        var record = new ModelRecord(
            Spec.ToString(),
            [.. (frame.Instrument ?? frame.Treatment).Labels],
            RowCount,
            Converged,
            equation.Link.Name,
            SchemaStorage.Store(frame.Design.Schema),
            Columns(equation.Coefficients),
            [.. equation.SeparatingDirections],
            [.. Coefficients.Select(one => new CoefficientRecord(one.Arm, one.Term, one.Estimate, one.StandardError))],
            Columns(CoefficientCovariance())
        );
        ModelFile.Write(record, stream);
    }

    private Matrix CoefficientCovariance()
    {
        RequireOneCopy("one covariance of its coefficients");
        Sample sample = Score.Sample;
        Basis basis = Score.Values.Model.Basis;
        InfluenceFunction InfluenceOf(int index, int column) =>
            basis.Kept.Contains(column)
                ? Score.Influence.Of(basis, index, column, Unwatched)
                : new InfluenceFunction([], [], sample.Count);

        InfluenceFunction[] influences =
        [
            .. from index in Enumerable.Range(0, sample.Arms - 1)
            from column in Score.Kept
            select InfluenceOf(index, column),
        ];

        Matrix all = sample.Sampling.Covariance(influences, Unwatched);
        return Matrix.Build(all.Rows, all.Columns, (i, j) =>
            double.IsNaN(Coefficients[i].Estimate + Coefficients[j].Estimate) ? double.NaN : all[i, j]
        );
    }
}
