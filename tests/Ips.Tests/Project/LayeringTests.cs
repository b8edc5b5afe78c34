using System.Text.RegularExpressions;

namespace Ips.Tests.Project;

public sealed class LayeringTests
{
    private static readonly string[] Layers =
    [
        "Numerics",
        "Data",
        "Design",
        "Kernels",
        "Scores",
        "Effects",
        "Checks",
        "Output",
        "Results",
        "Scripting",
    ];

    private static string Runtime => Places.InRepository("src/Ips.Runtime");

    [Fact]
    public void Every_folder_is_a_layer() =>
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Runtime).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );

    [Fact]
    public void A_layer_uses_only_those_before_it() => Assert.All(Layers.Index(), layer =>
        {
            string later = string.Join('|', Layers.Skip(layer.Index + 1).DefaultIfEmpty("none"));
            Assert.All(Sources(layer.Item), source =>
                Assert.DoesNotMatch($@"Runtime\.({later})\b|(?<![.\w])({later})\.[A-Z]\w+\.", source)
            );
        });

    [Fact]
    public void Statistics_never_see_syntax() =>
        Assert.All(((string[])["Numerics", "Kernels", "Scores", "Effects", "Checks"]).SelectMany(Sources), source =>
            Assert.DoesNotMatch(@"Lang\.(Syntax|Parsing|Specs|Formulas)|Runtime\.Design", source)
        );

    [Fact]
    public void The_library_never_writes_to_the_console_or_ends_the_process() =>
        Assert.All(Layers.SelectMany(Sources), source =>
            Assert.DoesNotMatch(@"\bConsole\.|Environment\.(Exit|FailFast)", source)
        );

    [Fact]
    public void Every_warning_code_is_in_the_manual()
    {
        string manual = string.Concat(Directory.GetFiles(Places.InRepository("docs")).Select(File.ReadAllText));
        string[] codes =
        [
            .. Layers
                .SelectMany(Sources)
                .SelectMany(source =>
                    Regex.Matches(
                        source,
                        """(?:[Ww]arn\(\s*|new Diagnostic\(|[ ,]\()"([a-z-]+)", (?:\$?"|[A-Z]\w+\)|message)|Warn\(\s+"([a-z-]+)","""
                    )
                )
                .Select(match => match.Groups[1].Value + match.Groups[2].Value)
                .Distinct(),
        ];
        Assert.Contains("overlap", codes);
        Assert.All(codes, code => Assert.Contains($"`{code}`", manual, StringComparison.Ordinal));
    }

    private static IEnumerable<string> Sources(string layer) =>
        Directory.GetFiles(Path.Combine(Runtime, layer), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText);
}
