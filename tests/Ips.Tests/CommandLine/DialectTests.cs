using System.Text.RegularExpressions;
using Ips.Cli.Serving;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ips.Tests.CommandLine;

public sealed class DialectTests
{
    /// <summary>The source that only a script, a file or the typed API can reach, and the words of help and of tables.</summary>
    private const string OutOfReach =
        @"/(obj|bin|Output|Storage|Reports|CSharp|Checkpoints|Drafts|Simulations|Running)/|/Data/(?!Levels)|Scripting/Api/"
        + @"|/(Data|Let|Keep|Param|Terms|Load|Show|Simulate|CSharp|Label|Output|Describe)Step\.cs|Shapes?\.cs"
        + @"|/(Binder|Bound|BlockExpander|CSharpScanner|StatementSplitter|StoredModel|Source|Asked|ModelSpec)\.cs";

    /// <summary>In the rest, the texts that need a statement which no request makes, or that are no messages.</summary>
    private const string OfScriptsAlone =
        "data statement (has )?ended|save data|no table to save|inside simulate|its statement failed|param or terms"
        + @"|^a statement, such as|^To make a column, write|was let go|Ips\.Trees";

    private const string ScriptWords =
        @"\b(statements?|script|params?)\b|C#|\blet\b|\busing (m|\w+ \*)| \| ?\w+ ?=|\b[A-Z][a-z]+\.[A-Z]\w+|\bPredict\("
        + @"|\b(with|[Uu]se|[Pp]ut|any|the|a|check|If|or) (keep(?! the rows| only| them)|describe|impute\b(?!=| it))\b"
        + @"|keep !|\b(Put|in) copies [.x]|\b(save|plot) data\b|\bpanel \w+ \|";

    [Theory]
    [InlineData("r")]
    [InlineData("python")]
    public void No_message_that_a_client_can_meet_has_the_words_of_a_script(string language)
    {
        string[] messages =
        [
            .. Messages()
                .Where(message => Regex.IsMatch(message, ScriptWords) && !Regex.IsMatch(message, OfScriptsAlone)),
        ];
        Assert.True(messages.Length > 50);
        string[] left = [.. messages.Select(Dialect.Of(language).Say).Where(said => Regex.IsMatch(said, ScriptWords))];
        Assert.True(left.Length == 0, $"Add these to Phrases:\n{string.Join('\n', left)}");
    }

    [Theory]
    [InlineData("Use method=mle.", "Use method = \"mle\".", "Use method=\"mle\".")]
    [InlineData("Add dose=true, or cap=0.99.", "Add dose = TRUE, or cap = 0.99.", "Add dose=True, or cap=0.99.")]
    [InlineData("As in gamma=[1.5, 2].", "As in gamma = c(1.5, 2).", "As in gamma=[1.5, 2].")]
    [InlineData("Add competing=s == \"b\".", "Add competing = ~ s == \"b\".", "Add competing='s == \"b\"'.")]
    [InlineData("Outside [0.1, 0.9], use trim=.", "Outside [0.1, 0.9], use trim=.", "Outside [0.1, 0.9], use trim=.")]
    [InlineData("No 'with keep, by=a'.", "No 'with keep, by=a'.", "No 'with keep, by=a'.")]
    [InlineData(
        "Go, use keep !missing(x).",
        "Go, use subset(data, !is.na(x)).",
        "Go, use data.dropna(subset=[\"x\"])."
    )]
    public void Options_become_arguments_and_quoted_text_stays(string script, string r, string python) =>
        Assert.Equal([script, r, python], new[] { null, "r", "python" }.Select(name => Dialect.Of(name).Say(script)));

    /// <summary>Every text in the engine's source, with x for what is filled in.</summary>
    private static IEnumerable<string> Messages() =>
        from project in (string[])["Ips.Lang", "Ips.Runtime"]
        from file in Directory.EnumerateFiles(
            Path.Combine(Places.Root, "src", project),
            "*.cs",
            SearchOption.AllDirectories
        )
        where !Regex.IsMatch(file.Replace('\\', '/')[Places.Root.Length..], OutOfReach)
        from node in CSharpSyntaxTree.ParseText(File.ReadAllText(file)).GetRoot().DescendantNodes()
        where IsText(node) && !(node.Parent is BinaryExpressionSyntax sum && IsText(sum)) && !IsHintForStatement(node)
        let text = TextOf(node)
        where text.Contains(' ', StringComparison.Ordinal)
        select text;

    private static bool IsHintForStatement(SyntaxNode node) =>
        node.Parent?.Parent is ArgumentListSyntax { Arguments: [var first, _, _] } && $"{first}" == "\"statements\"";

    private static bool IsText(SyntaxNode node) =>
        node is InterpolatedStringExpressionSyntax
        || node.IsKind(SyntaxKind.StringLiteralExpression)
        || (
            node is BinaryExpressionSyntax sum
            && sum.IsKind(SyntaxKind.AddExpression)
            && (IsText(sum.Left) || IsText(sum.Right))
        );

    private static string TextOf(SyntaxNode node) =>
        node switch
        {
            LiteralExpressionSyntax literal => literal.Token.ValueText,
            InterpolatedStringTextSyntax part => part.TextToken.ValueText,
            InterpolatedStringExpressionSyntax whole => string.Concat(whole.Contents.Select(TextOf)),
            BinaryExpressionSyntax sum when IsText(sum) => TextOf(sum.Left) + TextOf(sum.Right),
            _ => "x",
        };
}
