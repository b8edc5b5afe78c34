namespace Ips.Lang.Specs;

internal enum OptionKind
{
    /// <summary>An expression.</summary>
    Value,

    /// <summary>True or false.</summary>
    Flag,

    /// <summary>Formula terms.</summary>
    Terms,

    /// <summary>A bare word: one of the rule's choices, or anything that the runtime knows if it lists none.</summary>
    Word,
}

/// <summary>An option that a statement takes. The help is what <c>help</c> prints for it.</summary>
internal sealed record OptionRule(
    string Name,
    string Help,
    OptionKind Kind = OptionKind.Value,
    params string[] Choices
);
