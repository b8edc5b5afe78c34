using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Effects;
using Ips.Runtime.Expressions;
using Ips.Runtime.Kernels;
using Ips.Runtime.Output;

namespace Ips.Cli.Interactive;

/// <summary>What <c>help</c> prints. It is made from the tables that the parser and the engine use.</summary>
internal static class Help
{
    public static string On(string? topic) => TextFormat.Write([topic is null ? Overview() : Topic(topic)]);

    public static string[] Choices(OptionRule option) =>
        option.Name switch
        {
            "weight" => [.. WeightFunction.All.Select(weight => weight.Name)],
            "learner" => [.. LearnerChoice.BuiltIn],
            _ when option.Kind == OptionKind.Flag => ["true", "false"],
            _ => option.Choices,
        };

    private static Grid Overview()
    {
        IEnumerable<string[]> rows = StatementShapes.All.Select(shape => (string[])[shape.Example, shape.Help]);
        string note =
            "For a statement's options, type help model, help effect and so on. There is also help functions.";
        return Words("The statements", ["example", "what it does"], rows) with { Notes = [note] };
    }

    private static Grid Topic(string topic)
    {
        if (topic == "functions")
        {
            return new Grid("The functions of expressions")
            {
                Notes = [.. Functions.Examples.Order(StringComparer.OrdinalIgnoreCase)],
            };
        }

        bool isOption = StatementShapes.All.Any(known => known.Options.Any(rule => rule.Name == topic));
        if (!isOption && Functions.SignatureOf(topic) is { } function)
        {
            return new Grid(function.Example);
        }

        string keyword = Estimand.All.Any(estimand => estimand.Name == topic) ? "effect" : topic;
        StatementShape? shape = StatementShapes.Find(keyword)
            ?? StatementShapes.All.FirstOrDefault(known => known.Options.Any(rule => rule.Name == topic.TrimEnd('=')));
        if (shape is not null)
        {
            return Statement(shape);
        }

        string fix = Suggestions.For(topic, StatementShapes.Keywords, "statements");
        return new Grid($"There is no help on {Wording.Quote(topic)}. {fix}");
    }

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
        $"On the {family.Key}: "
        + $"{string.Join(", ", family.Select(one => $"{one.Name} for {one.Population?.People ?? "those in among="}"))}.";

    private static Grid Words(string title, string[] header, IEnumerable<string[]> rows) =>
        new(title)
        {
            Header = header,
            Rows = [.. rows],
            EndsInText = true,
        };
}
