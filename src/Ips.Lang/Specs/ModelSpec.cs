using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips;

/// <summary>A parsed model formula with its options. It is immutable, and needs no data.</summary>
public sealed class ModelSpec
{
    internal ModelSpec(Expression left, Expression right, OptionSet settings)
    {
        Left = left;
        Right = right;
        Settings = settings;
        RefuseIdleOptions();
    }

    /// <summary>The left side.</summary>
    public string Treatment => Left.ToString();

    /// <summary>The terms that the right side expands to, in R's order. A <c>.</c> stays as it is.</summary>
    public IReadOnlyList<string> Terms =>
        [.. TermExpander.Expand(Right, NamedTerms.None, null).Terms.Select(term => term.Label)];

    /// <summary>The options that were given, each with the text of its value.</summary>
    public IReadOnlyDictionary<string, string> Options =>
        Settings.All.ToDictionary(option => option.Name.Text, option => option.Value.ToString());

    internal Expression Left { get; }

    internal Expression Right { get; }

    internal OptionSet Settings { get; }

    internal string Method => Settings.Word("method") ?? "ips";

    internal bool HasInstrument => Settings["instrument"] is not null;

    internal bool TargetsTreated => Settings.Word("target") == "treated";

    /// <summary>Parses text such as <c>d ~ x1 + x2 + x1:x2 | weight=exp</c>.</summary>
    /// <exception cref="IpsException">The text is not a formula.</exception>
    public static ModelSpec Parse(string formula) => ScriptParser.ParseFormula(new SourceText("formula", formula));

    /// <summary>The formula and its options, in standard spacing.</summary>
    public override string ToString() => Settings.All.IsEmpty ? $"{Left} ~ {Right}" : $"{Left} ~ {Right} | {Settings}";

    private void RefuseIdleOptions()
    {
        if (Method != "ips")
        {
            foreach (string option in (string[])["weight", "balance", "standardize", "exact"])
            {
                Settings.Refuse(option, $"shapes the kernel of method=ips, and method={Method} has none. Remove it.");
            }

            Settings.Refuse(
                "se",
                $"chooses between two forms of the IPS influence function. That of method={Method} has one form, already centred. Remove it."
            );
        }

        if (!HasInstrument)
        {
            Settings.Refuse(
                "assigned",
                "names a value of the instrument. Add instrument=, or use treated= for the treatment."
            );
        }

        if (TargetsTreated && HasInstrument)
        {
            Settings.Refuse(
                "target",
                "cannot be treated with an instrument, whose effects are for compliers. Remove one of the two."
            );
        }

        if (TargetsTreated && Settings.Word("se") == "paper")
        {
            Settings.Refuse(
                "se",
                "cannot be paper with target=treated, where that form is about four times too large. Remove it."
            );
        }
    }
}
