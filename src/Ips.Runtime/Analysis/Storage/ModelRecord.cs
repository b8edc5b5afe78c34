using System.Text.Json.Serialization;

namespace Ips.Runtime.Analysis.Storage;

// These records are the stored format. Their names, in snake case, are its fields: change none without a new format.

/// <summary>All that a stored model holds. It has no rows of data.</summary>
/// <param name="Spec">The formula and its options.</param>
/// <param name="Arms">The labels of the arms that the score predicts, the control first.</param>
/// <param name="Rows">How many rows it was fitted to.</param>
/// <param name="Converged">Whether the fit did.</param>
/// <param name="Link">logit or probit.</param>
/// <param name="Schema">How rows become the design.</param>
/// <param name="Equation">For each arm but the control, a coefficient for every column of the design.</param>
/// <param name="SeparatingDirections">A row that one of these moves has a score of 0 or 1.</param>
/// <param name="Coefficients">Those that are shown, without the aliased columns.</param>
/// <param name="Covariance">Of those, row by row.</param>
internal sealed record ModelRecord(
    string Spec,
    string[] Arms,
    int Rows,
    bool Converged,
    string Link,
    SchemaRecord Schema,
    double[][] Equation,
    double[][] SeparatingDirections,
    CoefficientRecord[] Coefficients,
    double[][] Covariance
);

internal sealed record CoefficientRecord(string? Arm, string Term, double Estimate, double Se);

/// <summary>Each term lists its variables by their places, with the first of their columns that it uses.</summary>
internal sealed record SchemaRecord(
    ColumnRecord[] Columns,
    ParameterRecord[] Parameters,
    SummaryRecord[] Summaries,
    VariableRecord[] Variables,
    bool Intercept,
    PartRecord[][] Terms
);

/// <summary>Its type is number, zero_or_one, flag or text.</summary>
internal sealed record ColumnRecord(string Name, string Type, LevelRecord[] Labels, bool OnlyFactor);

/// <summary>It has numbers or texts.</summary>
internal sealed record ParameterRecord(string Name, bool IsList, bool IsFlag, double[]? Numbers, string?[]? Texts);

internal sealed record SummaryRecord(string Expression, double Value);

internal sealed record LevelRecord(string Label, double? Number);

internal sealed record PartRecord(int Variable, int FirstColumn);

/// <summary>With none of the three codings, the numbers are used as they are.</summary>
internal sealed record VariableRecord(
    string Expression,
    FactorRecord? Factor = null,
    PolynomialRecord? Polynomial = null,
    SplineRecord? Spline = null
);

internal sealed record FactorRecord(LevelRecord[] Levels, string[] Names);

internal sealed record PolynomialRecord(double Constant, double[] Centres, double[] Norms);

internal sealed record SplineRecord(bool Natural, int Degree, double Lower, double[] Knots, double Upper);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    WriteIndented = true,
    NewLine = "\n"
)]
[JsonSerializable(typeof(ModelRecord))]
internal sealed partial class ModelJson : JsonSerializerContext;
