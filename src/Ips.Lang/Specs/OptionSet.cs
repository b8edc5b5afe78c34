using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Specs;

internal sealed record Option(Name Name, Expression Value)
{
    /// <summary>The span of <c>name=value</c>.</summary>
    public Location Location => Name.Location.Through(Value.Location);

    public override string ToString() =>
        Value is Literal { Value: bool truth } ? $"{Name}={(truth ? "true" : "false")}" : $"{Name}={Value}";
}

/// <summary>The options after a statement's bar, checked against the statement's rules.</summary>
internal sealed class OptionSet
{
    private readonly string keyword;

    private OptionSet(ImmutableArray<Option> all, string keyword) => (All, this.keyword) = (all, keyword);

    public static OptionSet Empty { get; } = new([], "");

    public ImmutableArray<Option> All { get; }

    public Expression? this[string name] => Find(name)?.Value;

    public static OptionSet Checked(IEnumerable<Option> options, StatementShape shape)
    {
        var set = new OptionSet([.. options], shape.Keyword);
        foreach (Option option in set.All)
        {
            string name = option.Name.Text;
            OptionRule rule = shape.Options.FirstOrDefault(r => r.Name == name) ?? throw Unknown(option.Name, shape);
            if (!ReferenceEquals(set.Find(name), option))
            {
                throw new IpsException($"The option {name}= is given twice. Keep one.", option.Location)
                {
                    Code = ErrorCodes.Duplicate,
                };
            }

            if (rule.Kind == OptionKind.Word)
            {
                set.Word(name, rule.Choices);
            }
        }

        return set;
    }

    /// <summary>The word that an option was given, which must be among the choices if there are any.</summary>
    public string? Word(string name, params IReadOnlyCollection<string> choices)
    {
        if (this[name] is not { } value)
        {
            return null;
        }

        string word = value switch
        {
            Name bare => bare.Text,
            Literal { Value: string text } => text,
            _ => value.ToString(),
        };
        if (choices.Count == 0 || choices.Contains(word))
        {
            return word;
        }

        throw UnknownChoice(name, new Name(value.Location, word), choices);
    }

    /// <summary>Stops at an option that would otherwise be ignored.</summary>
    public void Refuse(string name, string reason)
    {
        if (Find(name) is { } option)
        {
            throw new IpsException($"{name}= {reason}", option.Location) { Code = ErrorCodes.RefusedOption };
        }
    }

    public void RefuseAllBut(string kept, string reason)
    {
        if (All.FirstOrDefault(option => option.Name.Text != kept) is { } other)
        {
            Refuse(other.Name.Text, reason);
        }
    }

    /// <summary>With another value for an option that it has.</summary>
    public OptionSet With(string name, Expression value) =>
        new([.. All.Select(option => option.Name.Text == name ? option with { Value = value } : option)], keyword);

    public override string ToString() => string.Join(", ", All);

    private static IpsException Unknown(Name name, StatementShape shape)
    {
        string problem = $"{shape.Keyword} has no option {Wording.Quote(name.Text)}.";
        string? fix = RAndStataHints.ForOption(name.Text, shape.Keyword) ?? Misplaced(name.Text, shape);
        return fix is null
            ? Suggestions.Unknown(
                problem,
                name,
                shape.Options.Select(rule => rule.Name),
                "options",
                ErrorCodes.UnknownOption
            )
            : new IpsException($"{problem} {fix}", name.Location) { Code = ErrorCodes.UnknownOption };
    }

    /// <summary>Advice for a model's option on an estimate, or an effect's on a model.</summary>
    private static string? Misplaced(string name, StatementShape shape)
    {
        string? owner = shape.Subject switch
        {
            SubjectKind.Formula => "effect",
            SubjectKind.Estimand or SubjectKind.Regression => "model",
            _ => null,
        };
        bool belongs = owner is not null && StatementShapes.Of(owner).Options.Any(rule => rule.Name == name);
        return belongs ? $"It belongs on the {owner} statement." : null;
    }

    private IpsException UnknownChoice(string name, Name word, IReadOnlyCollection<string> choices)
    {
        string[] near = Suggestions.Near(word.Text, choices);
        string? hint = RAndStataHints.ForChoice(word.Text, name);
        if (hint is null && near.Length == 0 && (keyword, name) is ("model", "weight"))
        {
            hint = "For a column of sampling weights, write sampling=.";
        }

        string problem = $"{Wording.Quote(word.Text)} is not a choice of {name}=.";
        string message = $"{problem} {Suggestions.For(word.Text, choices, "choices")} {hint}";
        return new IpsException(message.TrimEnd(), word.Location)
        {
            Code = ErrorCodes.UnknownChoice,
            Replacements = near,
        };
    }

    private Option? Find(string name)
    {
        foreach (Option option in All)
        {
            if (option.Name.Text == name)
            {
                return option;
            }
        }

        return null;
    }
}
