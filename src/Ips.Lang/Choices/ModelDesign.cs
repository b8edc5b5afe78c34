namespace Ips;

/// <summary>
/// The kind of study that a model is for: the values of <c>design=</c>. All but the first need a panel.
/// </summary>
public enum ModelDesign
{
    /// <summary>One treatment for each row.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the language's word.")]
    Single,

    /// <summary>Difference in differences, where units start treatment at different times.</summary>
    Did,

    /// <summary>A treatment that may start and stop.</summary>
    Sequential,

    /// <summary>Loss to follow-up.</summary>
    Dropout,
}
