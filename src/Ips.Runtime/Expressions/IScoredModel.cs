namespace Ips.Runtime.Expressions;

/// <summary>What an expression can ask of a model. Each answer has a value for every row, with NaN for missing.</summary>
internal interface IScoredModel
{
    /// <summary>The probability of an arm, or with none named, of treatment.</summary>
    double[] Scores(Table rows, string? arm, Warn warn);

    double[] Weights(Table rows);
}
