using Ips.Lang.Diagnostics;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Effects.Learners;

/// <summary>Cross-fits a host's learner a fold at a time, and checks what it returns.</summary>
internal sealed class HostLearner(string name, ILearner learner) : ICrossFitter
{
    public string Description => $"the learner {name}";

    public double[] Predict(FoldedRows rows, Compute compute)
    {
        double[] means = new double[rows.Count];
        for (int fold = 0; fold < Folds.Count; fold++)
        {
            compute.Report($"learner {name}", (double)fold / Folds.Count);
            int[] members = rows.Members(fold);
            if (members.Length == 0)
            {
                continue;
            }

            double[] predicted = learner.Predict(TaskOf(rows, fold, members, compute));
            Check(predicted, members.Length);
            foreach ((int index, int row) in members.Index())
            {
                means[row] = predicted[index];
            }
        }

        return means;
    }

    private static LearningTask TaskOf(FoldedRows rows, int fold, int[] members, Compute compute)
    {
        Matrix design = rows.Terms.Design.Whole;
        double[] Row(int row) => Vectors.Build(design.Columns, column => design[row, column]);

        int[] training = rows.Training(fold);
        double[] weights = Vectors.Take(rows.Weights, training);
        Vectors.Scale(weights, weights.Length / Vectors.Sum(weights));
        return new LearningTask
        {
            Columns = [.. rows.Terms.Names],
            Rows = Array.ConvertAll(training, Row),
            Outcomes = Vectors.Take(rows.Outcome, training),
            Weights = weights,
            NewRows = Array.ConvertAll(members, Row),
            Family = Enum.Parse<OutcomeFamily>(rows.Family.Name, ignoreCase: true),
            Seed = rows.Random(fold).Below(int.MaxValue),
            Cancellation = compute.Cancellation,
        };
    }

    private void Check(double[]? predicted, int count)
    {
        if (predicted?.Length != count)
        {
            throw new IpsException(
                $"The learner {name} gave {Wording.Count(predicted?.Length ?? 0, "prediction")} for "
                    + $"{Wording.Count(count, "row")}. It must give one for each of the task's NewRows."
            );
        }

        if (!Array.TrueForAll(predicted, mean => Math.Abs(mean) < 1e100))
        {
            throw new IpsException(
                $"The learner {name} gave a prediction that is NaN, infinite or beyond 1e100. "
                    + "It must give a finite mean for each row."
            );
        }
    }
}
