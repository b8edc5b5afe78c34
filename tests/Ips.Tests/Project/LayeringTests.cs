using System.Text.RegularExpressions;
using Ips.Lang.Specs;
using Ips.Runtime.Analysis.Methods;

namespace Ips.Tests.Project;

public sealed class LayeringTests
{
    private const string InOrder =
        "Numerics Data Expressions Design Imputation Kernels Inference Scores Balancing Regressions Events Weighting Effects Staggered Histories Checks "
        + "Output Analysis Presentation Scripting";

    private static readonly string[] Layers = InOrder.Split(' ');
    private static readonly CompiledType[] Types = CompiledTypes.Of(typeof(Script).Assembly);

    /// <summary>Public types share one namespace, so the folder of a type's source gives its layer.</summary>
    private static readonly ILookup<string, string> LayersOf = Types
        .SelectMany(type => type.Files.Select(FolderOf).Intersect(Layers).Select(layer => (type.Name, Layer: layer)))
        .ToLookup(pair => pair.Name, pair => pair.Layer);

    /// <summary>
    /// The public <c>Result.ToString()</c> prints a result's tables, and is the one way from analysis to presentation.
    /// </summary>
    private static readonly string[] Printing = ["Ips.Result uses Ips.Runtime.Presentation.Views.View"];

    private static string Runtime => Places.InRepository("src/Ips.Runtime");

    [Fact]
    public void Every_folder_is_a_layer() =>
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Runtime).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );

    [Fact]
    public void Every_type_is_in_one_layer() =>
        Assert.All(Types.Where(type => type.Name.StartsWith("Ips.", StringComparison.Ordinal)), type =>
            Assert.Single(LayersOf[type.Name])
        );

    [Fact]
    public void A_layer_uses_only_those_before_it() =>
        AssertNone(
            Layers
                .Index()
                .SelectMany(layer => Uses([layer.Item], used => IsIn(used, Layers[(layer.Index + 1)..])))
                .Except(Printing)
        );

    [Fact]
    public void Statistics_never_see_syntax() =>
        AssertNone(
            Uses(
                Layers.Except([
                    "Data",
                    "Expressions",
                    "Design",
                    "Imputation",
                    "Analysis",
                    "Output",
                    "Presentation",
                    "Scripting",
                ]),
                used =>
                    IsIn(used, ["Expressions", "Design"])
                    || Regex.IsMatch(used, @"^Ips\.Lang\.(Syntax|Parsing|Specs|Formulas)\.|^Ips\.ModelSpec$")
            )
        );

    [Fact]
    public void Presentation_reads_neither_statements_nor_the_numbers_of_a_request() =>
        AssertNone(
            Uses(["Presentation"], used => Regex.IsMatch(used, @"\.(Statement|OptionSet|ScriptParser|\w+Request)$"))
        );

    [Fact]
    public void Every_method_has_its_options_and_its_fit() =>
        Assert.Distinct(Enum.GetValues<ScoreMethod>().Select(method => WeightMethod.Of(MethodShape.Of(method).Method)));

    [Fact]
    public void The_library_never_writes_to_the_console_or_ends_the_process() =>
        AssertNone(
            Uses(Layers, used =>
                used is "System.Console" or "System.Environment::Exit" or "System.Environment::FailFast"
            )
        );

    [Theory]
    [InlineData(typeof(AsBase))]
    [InlineData(typeof(AsTypeArgument))]
    [InlineData(typeof(InSignature))]
    [InlineData(typeof(InConstraint<>))]
    [InlineData(typeof(InLambda))]
    [InlineData(typeof(InCatch))]
    public void A_reference_is_found_wherever_it_stands(Type sample)
    {
        CompiledType type = ReferenceSamples.All.Single(one => one.Name == sample.FullName);
        Assert.Contains(typeof(SoughtException).FullName!, type.Uses);
        Assert.EndsWith("ReferenceSamples.cs", Assert.Single(type.Files), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_warning_code_is_in_the_manual()
    {
        string manual = File.ReadAllText(Places.InRepository("docs/messages.md"));
        string[] codes =
        [
            .. Layers
                .SelectMany(Sources)
                .SelectMany(source =>
                    Regex.Matches(
                        source,
                        """(?:[Ww]arn|new Diagnostic|Announce)\(\s*"([a-z-]+)",|[ ,]\(\s*"([a-z-]+)",\s+(?:\$?"|[A-Z]\w+[()]|message)"""
                    )
                )
                .Select(match => match.Groups[1].Value + match.Groups[2].Value)
                .Except(["effects", "regressions", "balance", "balance_instrument"]),
        ];
        Assert.Contains("overlap", codes);
        Assert.All(codes, code => Assert.Contains($"`{code}`", manual, StringComparison.Ordinal));
    }

    private static string FolderOf(string file) =>
        Regex.Match(file.Replace('\\', '/'), @"^.*/Ips\.Runtime/([^/]+)/").Groups[1].Value;

    private static bool IsIn(string type, IEnumerable<string> layers) => LayersOf[type].Intersect(layers).Any();

    private static IEnumerable<string> Uses(IEnumerable<string> layers, Func<string, bool> isForbidden) =>
        Types
            .Where(type => IsIn(type.Name, layers))
            .SelectMany(type => type.Uses.Where(isForbidden).Select(used => $"{type.Name} uses {used}"));

    private static void AssertNone(IEnumerable<string> faults)
    {
        string list = string.Join('\n', faults);
        Assert.True(list.Length == 0, list);
    }

    private static IEnumerable<string> Sources(string layer) =>
        Directory.GetFiles(Path.Combine(Runtime, layer), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText);
}
