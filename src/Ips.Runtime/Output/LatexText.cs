using Ips.Lang.Diagnostics;

namespace Ips.Runtime.Output;

/// <summary>Text that LaTeX prints as it is, with no package.</summary>
internal static class LatexText
{
    /// <summary>pdfLaTeX reads accented Latin letters, but stops at Greek ones and at most mathematical signs.</summary>
    private static readonly Dictionary<char, string> Mathematics = new[]
    {
        Pairs(
            "αβγδεζηθικλμνξοπρςστυφχψω",
            @"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho "
                + @"\varsigma \sigma \tau \upsilon \phi \chi \psi \omega"
        ),
        Pairs("ΓΔΘΛΞΠΣΥΦΨΩ", @"\Gamma \Delta \Theta \Lambda \Xi \Pi \Sigma \Upsilon \Phi \Psi \Omega"),
        "ΑΒΕΖΗΙΚΜΝΟΡΤΧ".Zip("ABEZHIKMNOPTX", (greek, latin) => (greek, $@"\mathrm{{{latin}}}")),
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".Zip("0123456789+-", (raised, plain) => (raised, $"^{{{plain}}}")),
        "₀₁₂₃₄₅₆₇₈₉".Zip("0123456789", (lowered, plain) => (lowered, $"_{{{plain}}}")),
        Pairs(
            "~×−±·≤≥≠≈√∞→←°\u00B5",
            @"\sim \times - \pm \cdot \leq \geq \neq \approx \surd \infty \rightarrow \leftarrow ^\circ \mu"
        ),
    }
        .SelectMany(pairs => pairs)
        .ToDictionary();

    public static string Escape(string text) => string.Concat(Wording.Printable(text).Select(Escape));

    private static IEnumerable<(char, string)> Pairs(string signs, string commands) => signs.Zip(commands.Split(' '));

    private static string Escape(char sign) =>
        sign switch
        {
            '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{sign}",
            '\\' => @"\textbackslash{}",
            '^' => @"\textasciicircum{}",
            '<' => @"\textless{}",
            '>' => @"\textgreater{}",
            '|' => @"\textbar{}",
            '"' => @"\texttt{""}",
            '`' => @"\textasciigrave{}",
            '-' => "-{}",
            _ => Mathematics.TryGetValue(sign, out string? command) ? $"${command}$" : sign.ToString(),
        };
}
