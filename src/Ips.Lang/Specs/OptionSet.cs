using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;

namespace Ips.Lang.Specs;

internal sealed record Option(Name Name, Expression Value);

/// <summary>The options after a statement's bar, checked against the statement's rules.</summary>
internal sealed class OptionSet
{
    private OptionSet(ImmutableArray<Option> all) => All = all;

    public static OptionSet Empty { get; } = new([]);

    public ImmutableArray<Option> All { get; }

    public Expression? this[string name] => Find(name)?.Value;

    public static OptionSet Checked(IEnumerable<Option> options, StatementShape shape)
    {
        var set = new OptionSet([.. options]);
        foreach (Option option in set.All)
        {
            string name = option.Name.Text;
            OptionRule rule = shape.Options.FirstOrDefault(r => r.Name == name) ?? throw Unknown(option.Name, shape);
            if (!ReferenceEquals(set.Find(name), option))
            {
                throw new IpsException($"The option {name}= is given twice. Keep one.", option.Name.Location);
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

        string hint = name == "weight" ? " For a column of sampling weights, write sampling=." : "";
        throw new IpsException(
            $"{Wording.Quote(word)} is not a choice of {name}=. {Suggestions.For(word, choices, "choices")}{hint}",
            value.Location
        );
    }

    /// <summary>Stops at an option that would otherwise be ignored.</summary>
    public void Refuse(string name, string reason)
    {
        if (Find(name) is { } option)
        {
            throw new IpsException($"{name}= {reason}", option.Name.Location);
        }
    }

    public override string ToString() =>
        string.Join(
            ", ",
            All.Select(option =>
                $"{option.Name}={(option.Value is Literal { Value: bool truth } ? (truth ? "true" : "false") : option.Value)}"
            )
        );

    private static IpsException Unknown(Name name, StatementShape shape)
    {
        string fix = (shape.Keyword, name.Text) switch
        {
            ("model", "weights" or "pweight" or "pw") =>
                "For sampling weights write sampling=; weight= chooses the IPS weight function.",
            _ when StatementShapes.All.FirstOrDefault(s =>
                    s.Keyword is "model" or "effect" && s.Options.Any(o => o.Name == name.Text)
                )
                    is { } owner
                    && shape.Keyword is "model" or "effect" => $"It belongs on the {owner.Keyword} statement.",
            _ => Suggestions.For(name.Text, shape.Options.Select(rule => rule.Name), "options"),
        };
        return new IpsException($"{shape.Keyword} has no option {Wording.Quote(name.Text)}. {fix}", name.Location);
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
