using Ips.Runtime.Design;

namespace Ips.Runtime.Presentation.Views;

internal static class ArmWords
{
    /// <summary>An arm by its own label or, where that is only a code or yes or no, by its role.</summary>
    public static string Of(Model model, int arm)
    {
        static bool IsCode(string label) =>
            label.ToUpperInvariant() is "TRUE" or "FALSE" or "YES" or "NO"
            || new Level(label, null).Digits() is not null;

        if (model.Plan.HasSeveralArms || (!model.Arms.All(IsCode) && model.Spec.Design != ModelDesign.Did))
        {
            return model.Arms[arm];
        }

        return model.Spec.Design == ModelDesign.Dropout ? (arm == 1 ? "Lost" : "Staying")
            : arm == 1 ? "Treated"
            : "Control";
    }
}
