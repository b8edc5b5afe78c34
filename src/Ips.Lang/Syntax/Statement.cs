using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;

namespace Ips.Lang.Syntax;

/// <summary>
/// <c>keyword [name =] subject [| option=value, ...]</c>. Its <see cref="StatementShape"/> says which parts it has.
/// </summary>
internal sealed record Statement(string Keyword, Location Location)
{
    /// <summary>
    /// Whether it did not parse. Then it has no more than a name, a body, and the keyword that was probably meant,
    /// which is empty if there is no telling.
    /// </summary>
    public bool IsUnread { get; init; }

    public Name? Name { get; init; }

    /// <summary>An expression, the left side of a regression, or the one result that the statement is about.</summary>
    public Expression? Subject { get; init; }

    /// <summary>The right side of a regression.</summary>
    public Expression? Terms { get; init; }

    /// <summary>The models after <c>using</c>, or those that the statement lists.</summary>
    public ImmutableArray<Name> Models { get; init; } = [];

    public ModelSpec? Formula { get; init; }

    /// <summary>
    /// For the model of <c>ips fit</c>: its effects, so that rows which lack what they need are dropped up front.
    /// </summary>
    public ImmutableArray<Statement> Effects { get; init; } = [];

    public OptionSet Options { get; init; } = OptionSet.Empty;

    public ImmutableArray<Statement> Body { get; init; } = [];

    public CodeBlock? Code { get; init; }

    /// <summary>Its subject, both sides of its formula, and the values of its options.</summary>
    public IEnumerable<Expression> Expressions =>
        new[] { Subject, Terms, Formula?.Left, Formula?.Right }
            .OfType<Expression>()
            .Concat(Options.All.Select(option => option.Value));
}

/// <summary>The text between the braces of a <c>csharp</c> block, and where it starts.</summary>
internal sealed record CodeBlock(string Text, Location Location);
