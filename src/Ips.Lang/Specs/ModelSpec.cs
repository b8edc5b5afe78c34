using Ips.Lang.Choices;
using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;

namespace Ips;

/// <summary>
/// A model's formula and options, as a value. It needs no data, is immutable, and is safe to share between threads.
/// Two are equal when they have the same sides and the same options, in any order.
/// </summary>
public sealed class ModelSpec : IEquatable<ModelSpec>
{
    internal ModelSpec(Expression left, Expression right, OptionSet settings)
    {
        (Left, Right, Settings) = (left, right, settings);
        ModelRules.RefuseIdleOptions(this);
    }

    /// <summary>The left side.</summary>
    public string Treatment => Left.ToString();

    /// <summary>The terms that the right side expands to, in R's order. A <c>.</c> stays as it is.</summary>
    /// <exception cref="IpsException">The right side holds something that is not a term.</exception>
    public IReadOnlyList<string> Terms =>
        [.. TermExpander.Expand(Right, NamedTerms.None, null).Terms.Select(term => term.Label)];

    /// <summary>The options that were given, each with the text of its value.</summary>
    public IReadOnlyDictionary<string, string> Options =>
        Settings.All.ToDictionary(option => option.Name.Text, option => option.Value.ToString());

    /// <summary>How the score is fitted.</summary>
    public ScoreMethod Method =>
        Settings["method"] is null && IsDose ? ScoreMethod.Entropy : Choice.Of<ScoreMethod>(Settings.Word("method"));

    /// <summary>The kind of study.</summary>
    public ModelDesign Design => Choice.Of<ModelDesign>(Settings.Word("design"));

    /// <summary>Whom the weights imitate.</summary>
    public ScoreTarget Target =>
        Design is ModelDesign.Did or ModelDesign.Dropout
            ? ScoreTarget.Treated
            : Choice.Of<ScoreTarget>(Settings.Word("target"));

    /// <summary>The link function.</summary>
    public ScoreLink Link => Choice.Of<ScoreLink>(Settings.Word("link"));

    internal MethodShape Shape => MethodShape.Of(Method);

    internal Expression Left { get; }

    internal Expression Right { get; }

    internal OptionSet Settings { get; }

    internal Expression? Instrument => Settings["instrument"];

    internal Expression? Subset => Settings["subset"];

    internal Expression? Sampling => Settings["sampling"];

    internal Expression? Cluster => Settings["cluster"];

    internal Expression? Strata => Settings["strata"];

    internal bool MarksGaps => Settings.Word("missing") == "indicator";

    internal bool IsDose => Settings["dose"] is Literal { Value: true };

    /// <summary>Whether its weights are products over a unit's rows.</summary>
    internal bool HasHistory => Design is ModelDesign.Sequential or ModelDesign.Dropout;

    /// <summary>Whether each row has one of a few arms, once.</summary>
    internal bool IsPlain => Design == ModelDesign.Single && !IsDose;

    /// <summary>The option that makes it other than plain.</summary>
    internal string Kind => IsDose ? "dose=true" : $"design={Design.Word()}";

    internal bool HasInstrument => Instrument is not null;

    internal ComplierWeights Compliers => Choice.Of<ComplierWeights>(Settings.Word("compliers"));

    private string Canonical =>
        field ??= Print(Settings.All.OrderBy(option => option.Name.Text, StringComparer.Ordinal));

    /// <summary>Parses text such as <c>d ~ x1 + x2 + x1:x2 | weight=exp</c>.</summary>
    /// <exception cref="IpsException">The text is not a formula, or has options that do not go together.</exception>
    public static ModelSpec Parse(string formula) => ScriptParser.ParseFormula(new SourceText("formula", formula));

    /// <summary>
    /// A treatment on some columns, with no options. Each is a plain name, never read as an expression.
    /// </summary>
    /// <exception cref="IpsException">A name is empty, or holds a line break.</exception>
    public static ModelSpec Of(string treatment, params IEnumerable<string> columns) =>
        Parse(
            $"{Deparser.QuoteName(treatment)} ~ "
                + $"{string.Join(" + ", columns.Select(Deparser.QuoteName).DefaultIfEmpty("1"))}"
        );

    /// <summary>This spec with some options set.</summary>
    /// <exception cref="IpsException">The options do not go together, or a value does not parse.</exception>
    public ModelSpec With(ModelOptions options)
    {
        Option[] given = [.. options.Given()];
        return WithOptions([
            .. Settings.All.ExceptBy(given.Select(one => one.Name.Text), one => one.Name.Text),
            .. given,
        ]);
    }

    /// <summary>This spec with an option, named as in a script, back at its default.</summary>
    /// <exception cref="IpsException">There is no such option, or another one needs it.</exception>
    public ModelSpec Without(string option)
    {
        string[] known = [.. EstimateShapes.Model.Options.Select(rule => rule.Name)];
        if (!known.Contains(option))
        {
            throw new IpsException(
                $"A model has no option {Wording.Quote(option)}. {Suggestions.For(option, known, "options")}"
            );
        }

        return WithOptions(Settings.All.Where(given => given.Name.Text != option));
    }

    /// <summary>This spec with another right side, such as <c>x1 * x2 + I(x1^2)</c>.</summary>
    /// <exception cref="IpsException">The text does not parse.</exception>
    public ModelSpec WithTerms(string terms) =>
        new(Left, ScriptParser.ParseExpression(new SourceText("terms", terms)), Settings);

    /// <inheritdoc/>
    public bool Equals(ModelSpec? other) => Canonical == other?.Canonical;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as ModelSpec);

    /// <inheritdoc/>
    public override int GetHashCode() => Canonical.GetHashCode(StringComparison.Ordinal);

    /// <summary>
    /// The formula and its options in standard spacing, which <see cref="Parse"/> reads back as an equal spec.
    /// </summary>
    public override string ToString() => Print(Settings.All);

    private ModelSpec WithOptions(IEnumerable<Option> options) =>
        new(Left, Right, OptionSet.Checked(options, EstimateShapes.Model));

    private string Print(IEnumerable<Option> options)
    {
        string formula = $"{Deparser.PrintExactly(Left)} ~ {Deparser.PrintExactly(Right)}";
        return Settings.All.IsEmpty ? formula : $"{formula} | {string.Join(", ", options.Select(Print))}";
    }

    private string Print(Option option)
    {
        string name = option.Name.Text;
        bool isWord = EstimateShapes.Model.Options.Any(rule => rule.Name == name && rule.Kind == OptionKind.Word);
        return option.Value switch
        {
            Literal { Value: bool truth } => $"{name}={(truth ? "true" : "false")}",
            Literal { Value: string word } when isWord && Identifiers.IsPlain(word) => $"{name}={word}",
            var value => $"{name}={Deparser.PrintExactly(value)}",
        };
    }
}
