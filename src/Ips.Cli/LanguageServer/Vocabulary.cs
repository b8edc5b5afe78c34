using System.Reflection;
using Ips.Cli.Interactive;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;

namespace Ips.Cli.LanguageServer;

/// <summary>A text that can be typed, and a line about it.</summary>
internal sealed record Offer(string Text, CompletionKind Kind, string? Detail = null);

/// <summary>
/// The names that a user has made. With the language's own tables, they give the words that fit a slot.
/// </summary>
internal sealed record Vocabulary(
    IEnumerable<string> Columns,
    IEnumerable<string> Constants,
    IEnumerable<string> Results,
    IEnumerable<string> Models,
    IEnumerable<string> Blocks
)
{
    private static IEnumerable<Offer> Keywords =>
        StatementShapes.All.Select(shape => new Offer(shape.Keyword, CompletionKind.Keyword, shape.Help));

    private static IEnumerable<Offer> Estimands =>
        Estimand.All.Select(one => new Offer(one.Name + "(", CompletionKind.Function, HoverHelp.On(one)));

    private static IEnumerable<Offer> RegressionCalls =>
        HoverHelp.RegressionCalls.Select(call => new Offer(call.Name + "(", CompletionKind.Function, call.Help));

    private static IEnumerable<Offer> ContextMembers =>
        typeof(ScriptContext)
            .GetMembers()
            .Where(member => member.DeclaringType == typeof(ScriptContext))
            .Where(member => member is PropertyInfo or MethodInfo { IsSpecialName: false })
            .Select(member =>
                member is MethodInfo
                    ? new Offer(member.Name + "(", CompletionKind.Function)
                    : new Offer(member.Name, CompletionKind.Property)
            );

    private IEnumerable<Offer> ModelOffers => Offers(Models, CompletionKind.Variable, "model");

    public IEnumerable<Offer> Values =>
        [
            .. Offers(Columns, CompletionKind.Field, "column"),
            .. Offers(Constants, CompletionKind.Constant, "param or terms"),
            .. Functions.Names.Select(name => new Offer(
                name + "(",
                CompletionKind.Function,
                HoverHelp.OnFunction(name)
            )),
        ];

    public IEnumerable<Offer> For(Slot slot) => Candidates(slot).DistinctBy(offer => offer.Text);

    private static IEnumerable<Offer> Offers(IEnumerable<string> names, CompletionKind kind, string? detail = null) =>
        names.Select(name => new Offer(Deparser.QuoteName(name), kind, detail));

    private static IEnumerable<Offer> ArgumentNames(Slot slot) =>
        slot is { Function: { } function, IsFirstArgument: false } && Functions.SignatureOf(function) is { } signature
            ? signature.Names.Select(name => new Offer(name + " = ", CompletionKind.Property, signature.Example))
            : [];

    private IEnumerable<Offer> Candidates(Slot slot) =>
        slot.Role switch
        {
            Role.Keyword => Keywords,
            Role.NewName when slot.Shape?.Keyword == "label" => Offers(Columns, CompletionKind.Field, "column"),
            Role.Value when slot is { Function: "score" or "weight", IsFirstArgument: true } => ModelOffers,
            Role.Value when slot is { IsInRegression: true, Function: null } => Values.Concat(RegressionCalls),
            Role.Value => ArgumentNames(slot).Concat(Values),
            Role.Estimand => Estimands,
            Role.Using => [new Offer("using", CompletionKind.Keyword)],
            Role.Model => ModelOffers,
            Role.Result when slot.Shape?.Keyword == "save" => Offers(Results.Append("data"), CompletionKind.Variable),
            Role.Result => Offers(Results, CompletionKind.Variable, "result"),
            Role.Block => Offers(Blocks, CompletionKind.Module, "block"),
            Role.OptionName => slot.Shape!.Options.Select(rule => new Offer(
                rule.Name + "=",
                CompletionKind.Property,
                rule.Help
            )),
            Role.OptionValue when slot.Option is { } option => ValuesOf(option),
            Role.Code => Offers(Results, CompletionKind.Variable, "result").Concat(ContextMembers),
            _ => [],
        };

    private IEnumerable<Offer> ValuesOf(OptionRule option)
    {
        if (Help.Choices(option) is [_, ..] choices)
        {
            return choices.Select(choice => new Offer(choice, CompletionKind.EnumMember));
        }

        return option.Name == "baseline" ? ModelOffers : Values;
    }
}
