using System.Globalization;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Design;
using Ips.Runtime.Presentation.Figures;

namespace Ips.Runtime.Presentation.Views;

/// <summary>The names and the order of arms, in every table and figure.</summary>
internal static class ArmWords
{
    /// <summary>
    /// An arm by its label, after its column's name where it means nothing alone, as in "Smoker: yes". Two arms whose
    /// values are only numbers or truths go by their <paramref name="roles"/>, such as "Treated".
    /// </summary>
    public static string Of(Model model, IReadOnlyList<string> roles, int arm)
    {
        ModelFrame frame = model.Plan.Frame;
        bool isInstrument = frame.Instrument is not null && !roles.SequenceEqual(model.Sample.ArmNames);
        IReadOnlyList<string> labels = (isInstrument ? frame.Instrument! : frame.Treatment).Labels;
        bool AreAmong(params string[] words) =>
            labels.All(one => words.Contains(one, StringComparer.OrdinalIgnoreCase));
        bool areNumbers = labels.All(label => double.TryParse(label, CultureInfo.InvariantCulture, out _));
        if (
            !model.Plan.HasSeveralArms
            && (
                areNumbers
                || labels.Count != 2
                || AreAmong("true", "false", "t", "f")
                || model.Spec.Design == ModelDesign.Did
            )
        )
        {
            return FigureText.Capital(roles[arm]);
        }

        return areNumbers || AreAmong("yes", "no", "y", "n")
            ? $"{FigureText.Of(model, isInstrument ? model.Spec.Instrument! : model.Spec.Left)}: {labels[arm]}"
            : labels[arm];
    }

    /// <summary>The same for an arm of an estimate.</summary>
    public static string Of(ResultPart part, int arm) =>
        part.Question.IsSustained
            ? $"{(arm == 1 ? "Always" : "Never")} treated"
            : Of(part.Model, part.Model.Sample.ArmNames, arm);

    /// <summary>Two arms are shown as they are spoken of, the treated first.</summary>
    public static int[] Order(int arms) => arms == 2 ? [1, 0] : [.. Enumerable.Range(0, arms)];

    public static IEnumerable<T> InOrder<T>(IReadOnlyList<T> arms) => Order(arms.Count).Select(arm => arms[arm]);
}
