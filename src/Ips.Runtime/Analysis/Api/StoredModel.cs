using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Analysis.Storage;
using Ips.Runtime.Data;
using Ips.Runtime.Design;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scores;

namespace Ips;

/// <summary>
/// A score that was saved and loaded. It scores new rows exactly as the fitted model did. It has no rows of data, so it
/// cannot estimate effects. It is immutable, and safe to use from several threads.
/// </summary>
public sealed class StoredModel : Result
{
    private readonly DesignSchema schema;
    private readonly ScoreEquation equation;
    private readonly IReadOnlyDictionary<string, Func<double[], double>> functions;

    private StoredModel(string name, ModelRecord record, IReadOnlyDictionary<string, Func<double[], double>> functions)
        : base(name, [])
    {
        (Record, this.functions) = (record, functions);
        (schema, double width) = SchemaStorage.Restore(record.Schema);
        bool Fits(double[] column) => column.Length == width && column.All(double.IsFinite);

        int count = record.Coefficients.Length;
        ModelFile.Require(
            record.Arms.Length >= 2 && record.Arms.All(arm => arm is not null) && record.Link is "logit" or "probit"
        );
        ModelFile.Require(
            record.Equation.Length == record.Arms.Length - 1
                && record.Equation.Concat(record.SeparatingDirections).All(Fits)
        );
        ModelFile.Require(record.Covariance.Length == count && record.Covariance.All(row => row.Length == count));

        Spec = ModelSpec.Parse(record.Spec);
        Coefficients = new CoefficientCollection([
            .. record.Coefficients.Select(one => new Coefficient(one.Arm, one.Term, one.Estimate, one.Se)),
        ]);
        Link link = record.Link == Link.Probit.Name ? Link.Probit : Link.Logit;
        equation = new ScoreEquation(
            link,
            Matrix.FromColumns((int)width, record.Equation),
            record.SeparatingDirections
        );
    }

    /// <summary>The formula and its options.</summary>
    public ModelSpec Spec { get; }

    /// <summary>
    /// The labels of the arms that it predicts, the control first: of the instrument, if there is one.
    /// </summary>
    public IReadOnlyList<string> Arms => Array.AsReadOnly(Record.Arms);

    /// <summary>Whether the fit converged. If not, do not rely on its scores.</summary>
    public bool Converged => Record.Converged;

    /// <summary>The columns that are not aliased, in order and by name.</summary>
    public CoefficientCollection Coefficients { get; }

    internal ModelRecord Record { get; }

    /// <summary>
    /// Reads a file that <see cref="Model.Save(Stream)"/> or <c>save</c> wrote. Loading runs no code.
    /// </summary>
    /// <exception cref="IpsException">
    /// The file cannot be read, or is damaged, oversized or from a newer ips.
    /// </exception>
    public static StoredModel Load(string path)
    {
        using FileStream stream = TableFile.Open(path);
        return Load(
            stream,
            "model",
            Wording.Quote(Path.GetFileName(path)),
            ImmutableDictionary<string, Func<double[], double>>.Empty
        );
    }

    /// <summary>The same from the rest of a stream, which stays open.</summary>
    /// <exception cref="IpsException">The model is damaged, oversized or from a newer ips.</exception>
    /// <exception cref="IOException">The stream fails.</exception>
    public static StoredModel Load(Stream stream) =>
        Load(stream, "model", "the model", ImmutableDictionary<string, Func<double[], double>>.Empty);

    /// <summary>A new copy of the coefficients' covariance matrix, in their order.</summary>
    public double[,] Covariance() => Matrix.FromColumns(Coefficients.Count, Record.Covariance).ToArray();

    /// <summary>As <see cref="Model.Predict(Table)"/>.</summary>
    /// <exception cref="IpsException">The rows do not suit the fit, or there are more than two arms.</exception>
    public IReadOnlyList<double> Predict(Table rows) => Scores(rows, null);

    /// <summary>As <see cref="Model.Predict(Table, string)"/>.</summary>
    /// <exception cref="IpsException">The rows do not suit the fit, or there is no such arm.</exception>
    public IReadOnlyList<double> Predict(Table rows, string arm) => Scores(rows, arm);

    internal static StoredModel Load(
        Stream stream,
        string name,
        string source,
        IReadOnlyDictionary<string, Func<double[], double>> functions
    ) => ModelFile.Read(stream, source, record => new StoredModel(name, record, functions));

    /// <summary>The error for anything that needs the rows of the fit.</summary>
    internal static string HasNoRows(string name) =>
        $"{name} was loaded from a file, which holds no rows of data. It can score rows, with score({name}), "
        + "but it cannot estimate effects or give weights. For those, fit the model again.";

    internal double[] Scores(Table rows, string? arm, Warn? warn = null)
    {
        string[] arms = Array.ConvertAll(Record.Arms, label => NormalForm.Of(label));
        arm = arm is null ? null : NormalForm.Of(arm);
        int index = Array.IndexOf(
            arms,
            Lookup.By(arms.Length == 2 && arm is null ? arms[1..] : arms, label => label, arm, "arm")[0]
        );
        return Prediction.Of(schema, equation, rows, index, functions, warn);
    }
}
