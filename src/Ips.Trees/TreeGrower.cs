using System.Reflection;
using Ips.Runtime.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;

namespace Ips.Trees;

/// <summary>
/// Boosts least-squares trees with ML.NET's FastTree, which runs on Arm; LightGBM's package does not. FastTree grows
/// one ensemble at a time in a process, and shares that work between threads by column.
/// </summary>
internal static class TreeGrower
{
    private const int Leaves = 8;
    private const double LearningRate = 0.1;

    /// <summary>The fewest rows in a leaf, unless the arm is small.</summary>
    private const int LeastLeaf = 10;

    /// <summary>The share of the columns that each tree may use, when there are ten or more.</summary>
    private const double ShareOfColumns = 0.5;

    /// <summary>
    /// To log its memory, FastTree forces three full collections in every fit, each of which stops the whole process.
    /// No option turns that off, but this field does. Without it the fits are slower, and the same.
    /// </summary>
    public static FieldInfo? CollectsGarbage { get; } =
        typeof(FastTreeRegressionTrainer).GetField("AllowGC", BindingFlags.Instance | BindingFlags.NonPublic);

    /// <summary>Trees whose sum approaches the weighted least-squares fit of the residuals. There may be fewer than asked.</summary>
    public static Tree[] Grow(BinnedRows bins, Residuals residuals, int count, int seed, Compute compute)
    {
        double scale = residuals.RootMeanSquare;
        int rows = residuals.Rows.Length;
        int leastLeaf = Math.Clamp(rows / 20, 3, LeastLeaf);
        if (!(scale > 0) || !CanSplit(bins, residuals.Rows, leastLeaf))
        {
            return [];
        }

        var options = new FastTreeRegressionTrainer.Options
        {
            NumberOfTrees = count,
            NumberOfLeaves = Leaves,
            HistogramPoolSize = Leaves - 1,
            LearningRate = LearningRate,
            MinimumExampleCountPerLeaf = leastLeaf,
            MaximumBinCountPerFeature = BinnedRows.MostBins,
            FeatureFraction = bins.Columns < 10 ? 1 : ShareOfColumns,
            FeatureFlocks = false,
            ExampleWeightColumnName = nameof(Example.Weight),
            Seed = seed,
            FeatureSelectionSeed = seed,

            // Told to use one thread, FastTree hands each column to the pool and waits, which is three times slower.
            NumberOfThreads = Math.Clamp(compute.Threads, 2, 8),
        };

        var context = new MLContext(seed);

        // FastTree takes no cancellation token, but it logs before each tree.
        context.Log += (_, message) =>
        {
            if (message.RawMessage.Contains("numTotalTrees", StringComparison.Ordinal))
            {
                compute.Cancellation.ThrowIfCancellationRequested();
            }
        };
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, bins.Columns);
        IDataView data = context.Data.LoadFromEnumerable(Examples(bins, residuals, scale), schema);
        FastTreeRegressionTrainer trainer = context.Regression.Trainers.FastTree(options);
        CollectsGarbage?.SetValue(trainer, false);
        using var fitted = trainer.Fit(data);
        RegressionTreeEnsemble ensemble = fitted.Model.TrainedTreeEnsemble;
        return [.. ensemble.Trees.Select((tree, index) => new Tree(tree, scale * ensemble.TreeWeights[index]))];
    }

    /// <summary>FastTree throws when no column can be cut into two leaves.</summary>
    private static bool CanSplit(BinnedRows bins, int[] rows, int leastLeaf) =>
        Enumerable
            .Range(0, bins.Columns)
            .Any(column =>
            {
                byte[] values = Array.ConvertAll(rows, row => bins[row][column]);
                Array.Sort(values);
                return values.Length >= 2 * leastLeaf && values[leastLeaf - 1] != values[^leastLeaf];
            });

    /// <summary>Labels and weights are scaled to about 1, which single precision and FastTree's cap on a leaf both need.</summary>
    private static IEnumerable<Example> Examples(BinnedRows bins, Residuals residuals, double scale)
    {
        int count = residuals.Rows.Length;
        for (int i = 0; i < count; i++)
        {
            float[] features = new float[bins.Columns];
            for (int column = 0; column < features.Length; column++)
            {
                features[column] = bins[residuals.Rows[i]][column];
            }

            yield return new Example
            {
                Features = features,
                Label = (float)(residuals.Values[i] / scale),
                Weight = (float)Math.Max(residuals.Weights[i] * count, 1e-8),
            };
        }
    }

    private sealed class Example
    {
        public required float[] Features { get; init; }

        public required float Label { get; init; }

        public required float Weight { get; init; }
    }
}
