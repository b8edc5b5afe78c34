using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Design;
using Ips.Runtime.Scripting.CSharp;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Runtime.Scripting.Binding;

/// <summary>A statement at one place in a script. A <c>do</c> can put the same statement at several.</summary>
internal sealed class Bound(Statement statement)
{
    public Statement Statement => statement;

    public Step Step { get; } = Step.Of(statement.Keyword);

    public ImmutableArray<Bound> Body { get; set; } = [];

    public Block? Block { get; set; }

    /// <summary>Whether it has an error already, so that a check passes over it.</summary>
    public bool IsBroken { get; set; }
}

/// <summary>Checks names and the order of statements, with no data at hand.</summary>
internal sealed class Binder(ScriptOptions options)
{
    private ImmutableDictionary<string, ImmutableArray<Statement>> namedBlocks = ImmutableDictionary<
        string,
        ImmutableArray<Statement>
    >.Empty;
    private ImmutableDictionary<string, (Type Type, Statement Statement)> results = ImmutableDictionary<
        string,
        (Type, Statement)
    >.Empty;
    private ImmutableHashSet<string> ownNames = [];

    /// <summary>The variables that no C# block has been given yet.</summary>
    private ImmutableSortedDictionary<string, Type> unseen = options.Objects.ToImmutableSortedDictionary(
        StringComparer.Ordinal
    );
    private Block? lastBlock;
    private List<Diagnostic> errors = [];

    public ScriptOptions Options => options;

    /// <summary>At a prompt, a name can be given again.</summary>
    public bool IsInteractive { get; init; }

    public bool InSimulation { get; private set; }

    public bool HasData { get; set; }

    /// <summary>Every C# block so far, each after the one that it continues.</summary>
    public ImmutableList<Block> Blocks { get; private set; } = [];

    public Binder Copy() => (Binder)MemberwiseClone();

    public ImmutableArray<Bound> BindAll(ImmutableArray<Statement> statements, List<Diagnostic> found)
    {
        errors = found;
        try
        {
            var expander = new BlockExpander(namedBlocks);
            statements = expander.Expand(statements);
            namedBlocks = expander.Blocks;
        }
        catch (IpsException error)
        {
            errors.Add(Diagnostic.Error(error));
            return [];
        }

        return [.. statements.Select(Bind)];
    }

    /// <summary>The names of a simulation's block are its own.</summary>
    public ImmutableArray<Bound> BindSimulation(ImmutableArray<Statement> body)
    {
        Binder inner = Copy();
        (inner.InSimulation, inner.ownNames) = (true, []);
        ImmutableArray<Bound> bound = [.. body.Select(inner.Bind)];
        Blocks = inner.Blocks;
        return bound;
    }

    public void Declare<T>(Statement statement)
        where T : Result
    {
        if (statement.Name is not { } name)
        {
            return;
        }

        if (!Identifiers.IsResultName(name.Text) || name.Text == "data" || options.Objects.ContainsKey(name.Text))
        {
            throw Evaluator.Mistake(
                $"{Wording.Quote(name.Text)} cannot name a result. "
                    + "Use a C# identifier (letters, digits and _), other than data or the name of a host's object.",
                name
            );
        }

        Claim(name, "result");
        (results, unseen) = (results.SetItem(name.Text, (typeof(T), statement)), unseen.SetItem(name.Text, typeof(T)));
    }

    public void Claim(Name name, string kind) =>
        ownNames =
            IsInteractive || !ownNames.Contains($"{kind} {name.Text}")
                ? ownNames.Add($"{kind} {name.Text}")
                : throw Evaluator.Mistake(
                    $"There is already a {kind} {Wording.Quote(name.Text)}. Give this one another name.",
                    name
                );

    /// <summary>The statement that made a result.</summary>
    public Statement Find(Name name, string kinds, params string[] keywords)
    {
        bool Suits(Statement made) => keywords.Length == 0 || keywords.Contains(made.Keyword);
        return !results.TryGetValue(name.Text, out (Type, Statement Statement) found)
                ? throw Evaluator.Mistake(
                    $"There is no result {Wording.Quote(name.Text)} above. "
                        + $"{Suggestions.For(name.Text, results.Where(pair => Suits(pair.Value.Statement)).Select(pair => pair.Key).Order(StringComparer.Ordinal), kinds)}",
                    name
                )
            : Suits(found.Statement) ? found.Statement
            : throw Evaluator.Mistake(
                $"{name} comes from a {found.Statement.Keyword} statement, and only {kinds} will do here.",
                name
            );
    }

    public (string Name, ModelSpec Spec)[] Models(Statement statement) =>
        statement.Models.GroupBy(name => name.Text).FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw Evaluator.Mistake($"Model {twice.Key} is listed twice. List it once.", twice.Last())
            : [.. statement.Models.Select(name => (name.Text, Find(name, "models", "model").Formula!))];

    public Block AddBlock(CodeBlock code)
    {
        lastBlock = new Block(code, lastBlock, unseen, InSimulation);
        (Blocks, unseen) = (Blocks.Add(lastBlock), unseen.Clear());
        return lastBlock;
    }

    private Bound Bind(Statement statement)
    {
        var bound = new Bound(statement);
        try
        {
            if (InSimulation && !bound.Step.Repeats)
            {
                throw new IpsException(
                    $"{statement.Keyword} cannot stand inside simulate, whose repetitions print and write nothing of their own. Move it outside the block."
                );
            }

            bound.Step.Bind(bound, this);
            if (bound.Step.NeedsData && !HasData)
            {
                HasData = true;
                throw new IpsException(
                    $"{statement.Keyword} needs a table. Put a data statement before it, as in data \"study.csv\"."
                );
            }
        }
        catch (IpsException error)
        {
            bound.IsBroken = true;
            errors.Add(Diagnostic.Error(error, statement.Location));
        }

        return bound;
    }
}
