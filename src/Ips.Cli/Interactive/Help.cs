using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Runtime.Design;
using Ips.Runtime.Effects;
using Ips.Runtime.Kernels;
using Ips.Runtime.Output;

namespace Ips.Cli.Interactive;

/// <summary>What <c>help</c> prints. It is made from the tables that the parser and the engine use.</summary>
internal static class Help
{
    public static string On(string? topic) =>
        TextFormat.Write([
            StatementShapes.All.FirstOrDefault(shape =>
                shape.Keyword == topic || shape.Options.Any(option => option.Name == topic?.TrimEnd('='))
            ) switch
            {
                _ when topic == "functions" => new Grid("The functions of expressions")
                {
                    Notes = [string.Join(", ", Functions.Examples)],
                },
                { } shape => Statement(shape),
                null when Estimand.All.Any(estimand => estimand.Name == topic) => Statement(
                    StatementShapes.Of("effect")
                ),
                null when topic is not null => new Grid(
                    $"There is no help on {Wording.Quote(topic)}. {Suggestions.For(topic, StatementShapes.All.Select(shape => shape.Keyword), "statements")}"
                ),
                null => Words(
                    "The statements",
                    ["example", "what it does"],
                    StatementShapes.All.Select(shape => (string[])[shape.Example, shape.Help])
                ) with
                {
                    Notes =
                    [
                        "For a statement's options, type help model, help effect and so on. There is also help functions.",
                    ],
                },
            },
        ]);

    public static string[] Choices(OptionRule option) =>
        option.Name switch
        {
            "weight" => [.. WeightFunction.All.Select(weight => weight.Name)],
            "exact" or "standardize" => ["true", "false"],
            _ => option.Choices,
        };

    private static Grid Statement(StatementShape shape) =>
        Words(
            $"{shape.Example}    # {shape.Help}",
            shape.Options.Length > 0 ? ["option", "meaning (default)"] : [],
            shape.Options.Select(option =>
                (string[])[$"{option.Name}={string.Join('|', Choices(option))}", option.Help]
            )
        ) with
        {
            Notes =
                shape.Subject == SubjectKind.Estimand
                    ? [.. Estimand.All.GroupBy(estimand => estimand.Statistic.Name).Select(Family)]
                    : [],
        };

    private static string Family(IGrouping<string, Estimand> family) =>
        $"On the {family.Key}: {string.Join(", ", family.Select(one => $"{one.Name} for {one.Population.Name}"))}.";

    private static Grid Words(string title, string[] header, IEnumerable<string[]> rows) =>
        new(title)
        {
            Header = header,
            Rows = [.. rows],
            EndsInText = true,
        };
}
