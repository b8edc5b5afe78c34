using System.Text.RegularExpressions;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;

namespace Ips.Cli.Serving;

/// <summary>
/// Says the engine's messages, which advise a script's author, to someone who calls from R or Python.
/// </summary>
internal sealed class Dialect
{
    /// <summary>A name, a number, quoted text or a list, with any arguments.</summary>
    private const string Operand =
        """[!-]?(?:(?:[\w.]*\w|`[^`]+`)(?:\((?:[^()]|\([^()]*\))*\))?|\((?:[^()]|\([^()]*\))*\)|"[^"]*"|\[[^\]]*\])""";

    /// <summary>An expression, as it stands in a sentence.</summary>
    public const string Code = $@"{Operand}(?:(?: (?:[<>=!]=|[-+*<>&]|&&|\|\||%in%) |[:/^]){Operand})*";

    private static readonly Dialect Script = new(null);
    private static readonly Lazy<Dialect> R = new(() => new(true));
    private static readonly Lazy<Dialect> Python = new(() => new(false));

    private static readonly ILookup<string, OptionRule> Options = StatementShapes
        .All.SelectMany(shape => shape.Options)
        .ToLookup(rule => rule.Name);

    private readonly bool? isR;
    private readonly (Regex Pattern, string Replacement)[] phrases;

    private Dialect(bool? isR)
    {
        this.isR = isR;
        phrases = isR is null
            ? []
            : [.. Phrases.All.Select(one => (new Regex(one.Script), isR.Value ? one.R : one.Python ?? one.R))];
    }

    public bool IsOfClient => isR is not null;

    /// <summary>With no language, messages stay as they are.</summary>
    public static Dialect Of(string? language) =>
        language switch
        {
            null => Script,
            "r" => R.Value,
            "python" => Python.Value,
            _ => throw new IpsException($"The language is r or python, and not {Wording.Quote(language)}."),
        };

    public string Say(string message)
    {
        if (isR is null)
        {
            return message;
        }

        // What is in single quotes is the user's own text. It is set aside behind a character that no message has.
        List<string> quoted = [];
        string text = Regex.Replace(message.Replace('\0', ' '), @"(?<=^|[\s(])'.*?'(?=$|[\s.,;:)?])", found =>
        {
            quoted.Add(found.Value);
            return $"'\0{quoted.Count - 1}'";
        });
        text = phrases.Aggregate(text, (said, phrase) => phrase.Pattern.Replace(said, phrase.Replacement));
        text = Regex.Replace(text, $"(?<![\\w\"`])([a-z]+)=({Code})", Argument);
        if (isR.Value)
        {
            text = Regex.Replace(text, @"(?<=(?:=|such as|as in|%in%|\(x,) )\[([^\]]*)\]", "c($1)");
        }

        return Regex.Replace(text, "'\0(\\d+)'", found => quoted[int.Parse(found.Groups[1].Value, null)]);
    }

    /// <summary><c>name=value</c> as an argument of a call.</summary>
    private string Argument(Match option)
    {
        (string name, string value) = (option.Groups[1].Value, option.Groups[2].Value);
        if (!Options.Contains(name))
        {
            return option.Value;
        }

        bool inR = isR == true;
        bool isName = Regex.IsMatch(value, @"^(?:[A-Za-z_.][\w.]*|`[^`]+`)$");
        bool isCode = Options[name].Any(RequestOptions.TakesColumns) && value[0] is not ('"' or '[');
        string said = value switch
        {
            "true" or "false" => inR ? value.ToUpperInvariant()
            : value == "true" ? "True"
            : "False",
            _ when isName => $"\"{value.Trim('`')}\"",
            _ when isCode && inR => $"~ {value}",
            _ when isCode => value.Contains('"', StringComparison.Ordinal) ? $"'{value}'" : $"\"{value}\"",
            _ => value,
        };
        return inR ? $"{name} = {said}" : $"{name}={said}";
    }
}
