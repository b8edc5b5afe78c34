using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Studies;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.CSharp;

namespace Ips.Runtime.Scripting.Binding;

/// <summary>Checks names and the order of statements, with no data at hand.</summary>
internal sealed class Binder(ScriptOptions options)
{
    /// <summary>The code of an error that is not reported, because its cause has been.</summary>
    private const string FollowsFromAnother = "follows";

    private ImmutableDictionary<string, ImmutableArray<Statement>> namedBlocks = [];

    /// <summary>The statement that made each result.</summary>
    private ImmutableDictionary<string, Statement> results = [];
    private ImmutableHashSet<string> ownNames = [];

    /// <summary>After an unread <c>do</c>, which could have made a result of any name.</summary>
    private bool resultsAreUnknown;

    /// <summary>After an unread statement that could have made a C# variable.</summary>
    private bool variablesAreUnknown;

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

    /// <summary>The C# blocks to compile, each after the one that it continues.</summary>
    public ImmutableList<Block> Blocks { get; private set; } = [];

    public Binder Copy() => (Binder)MemberwiseClone();

    public ImmutableArray<Bound> BindAll(ImmutableArray<Statement> statements, List<Diagnostic> found)
    {
        errors = found;
        try
        {
            var expander = new BlockExpander(namedBlocks, errors);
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
        IEnumerable<Statement> makers = body.Where(one => Steps.Step.Find(one.Keyword) is { MakesResult: true });
        inner.results = results.RemoveRange(makers.Select(one => one.Name?.Text).OfType<string>());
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
        results = results.SetItem(name.Text, statement);
        unseen = unseen.SetItem(name.Text, typeof(T));
    }

    /// <summary>For a result that the host already has.</summary>
    public void Assume(string name, Statement maker) => results = results.SetItem(name, maker);

    public void Claim(Name name, string kind)
    {
        if (!IsInteractive && ownNames.Contains($"{kind} {name.Text}"))
        {
            throw Duplicate($"There is already a {kind} {Wording.Quote(name.Text)}. Give this one another name.", name);
        }

        ownNames = ownNames.Add($"{kind} {name.Text}");
    }

    /// <summary>
    /// The statement that made a result. If that one is unread, the asking one is given up with no error of its own.
    /// </summary>
    public Statement Find(Name name, string kinds, params string[] keywords)
    {
        if (IsUnread(name))
        {
            throw new IpsException($"The statement that makes {name} has an error.", name.Location)
            {
                Code = FollowsFromAnother,
            };
        }

        bool Suits(Statement made) => keywords.Length == 0 || keywords.Contains(made.Keyword);
        if (!results.TryGetValue(name.Text, out Statement? found))
        {
            IEnumerable<string> suitable = results.Where(pair => Suits(pair.Value)).Select(pair => pair.Key);
            string problem = $"There is no result {Wording.Quote(name.Text)} above.";
            throw Suggestions.Unknown(problem, name, suitable.Order(StringComparer.Ordinal), kinds);
        }

        if (!Suits(found) && found.Keyword == "load" && keywords.Contains("model"))
        {
            throw Evaluator.Mistake(StoredModel.HasNoRows(name.Text), name);
        }

        if (!Suits(found))
        {
            throw Evaluator.Mistake(
                $"{name} comes from a {found.Keyword} statement, and only {kinds} will do here.",
                name
            );
        }

        return found;
    }

    /// <summary>The models that a statement lists, without those whose own statements are unread.</summary>
    public (string Name, ModelSpec Spec)[] Models(Statement statement)
    {
        if (statement.Models.GroupBy(name => name.Text).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw Duplicate($"Model {twice.Key} is listed twice. List it once.", twice.Last());
        }

        ModelSpec SpecOf(Name name) =>
            HistoryStudy.Leading(
                [.. name.Factors.Select(one => (one.Text, Find(one, "models", "model").Formula!))],
                name.Location
            );

        return
        [
            .. statement.Models.Where(name => !name.Factors.Any(IsUnread)).Select(name => (name.Text, SpecOf(name))),
        ];
    }

    public Block AddBlock(CodeBlock code)
    {
        lastBlock = new Block(code, lastBlock, unseen, InSimulation);
        unseen = unseen.Clear();
        Blocks = variablesAreUnknown ? Blocks : Blocks.Add(lastBlock);
        return lastBlock;
    }

    private static IpsException Duplicate(string message, Name name) =>
        new(message, name.Location) { IsPermanent = true, Code = ErrorCodes.Duplicate };

    private bool IsUnread(Name result) => results.GetValueOrDefault(result.Text)?.IsUnread ?? resultsAreUnknown;

    private Bound Bind(Statement statement)
    {
        var bound = new Bound(statement);
        if (statement.IsUnread)
        {
            AllowFor(bound);
            return bound;
        }

        try
        {
            BindStep(bound);
        }
        catch (IpsException error)
        {
            bound.IsBroken = true;

            // What a simulation seems to lack may be in the statement of its block that was not read.
            bool followsFromAnother = error.Code == FollowsFromAnother || statement.Body.Any(inner => inner.IsUnread);
            if (!followsFromAnother)
            {
                errors.Add(Diagnostic.Error(error, statement.Location, ErrorCodes.Invalid));
            }
        }

        return bound;
    }

    private void BindStep(Bound bound)
    {
        string keyword = bound.Statement.Keyword;
        if (InSimulation && !bound.Step.Repeats)
        {
            throw new IpsException(
                $"{keyword} cannot stand inside simulate, whose repetitions print and write nothing of their own. "
                    + "Move it outside the block."
            );
        }

        // A statement's own name is declared even if it names a wrong model, but is not among those that it can name.
        Binder before = Copy();
        bound.Step.Bind(bound, this);
        foreach (Name model in ModelFunctions.ModelsIn(bound.Statement, options.Functions))
        {
            before.Find(model, "models", "model", "load");
        }

        if (bound.Step.NeedsData && !HasData)
        {
            HasData = true;
            throw new IpsException(
                $"{keyword} needs a table. Put a data statement before it, as in data \"study.csv\"."
            );
        }
    }

    /// <summary>
    /// Assumes that an unread statement does whatever it could have, so that no later error follows from it.
    /// </summary>
    private void AllowFor(Bound unread)
    {
        Statement statement = unread.Statement;
        if (statement.Keyword == "simulate")
        {
            unread.Body = BindSimulation(statement.Body);
        }

        bool couldMakeResult = unread.Step.MakesResult || statement.Keyword == "";
        if (couldMakeResult && statement.Name is { } name)
        {
            results = results.SetItem(name.Text, statement);
            variablesAreUnknown = true;
        }

        HasData |= statement.Keyword is "data" or "csharp" or "do" or "";
        variablesAreUnknown |= statement.Keyword is "csharp" or "do";
        resultsAreUnknown |= statement.Keyword == "do";
    }
}
