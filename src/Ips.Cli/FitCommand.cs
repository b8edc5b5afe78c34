using System.CommandLine;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;

namespace Ips.Cli;

/// <summary><c>ips fit</c>: a script of one model, made from the command line.</summary>
internal static class FitCommand
{
    private const string ModelName = "fit";

    public static Command Create(Terminal terminal)
    {
        var shared = new SharedOptions();
        Argument<string> file = new("data") { Description = "A data file, or - for standard input." },
            formula = new("formula") { Description = "Such as \"d ~ x1 + x2 | weight=exp\"." };
        Option<string[]> effects = new("--effect")
        {
            Description = "Such as \"ate(y)\" or \"qte(y) | at=0.5\". Give it once for each.",
            HelpName = "effect",
        };
        Option<string> reading = new("--read")
        {
            Description = "Options of the data statement, such as \"sheet=2, skip=1\".",
            HelpName = "options",
        };
        var command = new Command("fit", "Fits one model to a file, and estimates effects with it.")
        {
            file,
            formula,
            effects,
            reading,
            shared.Format,
            shared.Strict,
            shared.Threads,
        };
        command.SetAction(line =>
            shared.Report(line, terminal, cancellation =>
                Compose(
                        line.GetRequiredValue(file),
                        line.GetValue(reading),
                        line.GetRequiredValue(formula),
                        line.GetValue(effects) ?? []
                    )
                    .Run(shared.ForRun(line, terminal) with { Cancellation = cancellation })
            )
        );
        return command;
    }

    private static Script Compose(string file, string? reading, string formula, string[] effects)
    {
        List<Diagnostic> errors = [];
        SourceText data = new("data", $"data {Deparser.QuoteText(file)}{(reading is null ? "" : $" | {reading}")}"),
            model = new("formula", formula);
        var start = new Location(model, 0);
        var name = new Name(start, ModelName);
        Statement[] asked =
        [
            .. effects.Select(effect =>
                ScriptParser.ParseEffect(new SourceText("--effect", effect)) with
                {
                    Models = [name],
                }
            ),
        ];
        static string Kind(Statement effect) => ((Call)effect.Subject!).Function.Replace('.', '_');
        string NameOf(Statement effect, int index) =>
            asked.Take(index).Count(earlier => Kind(earlier) == Kind(effect)) is > 0 and int before
                ? $"{Kind(effect)}_{before + 1}"
                : Kind(effect);
        ModelSpec spec = ScriptParser.ParseFormula(model);
        Statement[] statements =
        [
            .. ScriptParser.Parse(data, errors).Take(1),
            new("model", start)
            {
                Name = name,
                Formula = spec,
                Options = spec.Settings,
                Effects = [.. asked],
            },
            .. asked.Select((effect, index) => effect with { Name = new Name(effect.Location, NameOf(effect, index)) }),
            .. asked.Length == 0 ? [new Statement("show", start) { Subject = name }] : Array.Empty<Statement>(),
        ];
        return new Script(model, [.. statements], errors, new ScriptOptions());
    }
}
