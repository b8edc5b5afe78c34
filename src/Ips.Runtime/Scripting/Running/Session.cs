using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;

namespace Ips.Runtime.Scripting.Running;

/// <summary>
/// The state that statements act on. A run has one, and each repetition of a simulation starts from a copy of it.
/// </summary>
internal sealed class Session
{
    private Location? place;
    private FailedNames failed = FailedNames.None;

    /// <summary>
    /// In a check, whether the table may have rows that a failed statement would have left out, or numbers that stand in
    /// for a model's scores.
    /// </summary>
    private bool rowsAreUnknown;

    public Session(ScriptRun run)
        : this(
            run,
            new Workspace(run.Options.ToCompute()) { Learners = run.Options.Learners },
            new Transcript(run.Options.Output, run.Options.OnWarning),
            new Scope
            {
                HostFunctions = run.Setting.Options.Functions,
                Random = new RandomStream(1, RandomPurpose.Data),
            }
        ) { }

    private Session(ScriptRun run, Workspace workspace, Transcript transcript, Scope scope)
    {
        (Run, Workspace, Transcript, Scope) = (run, workspace, transcript, scope with { Warn = Warn });
        workspace.Announce = Announce;
    }

    public ScriptRun Run { get; }

    public Workspace Workspace { get; }

    public Transcript Transcript { get; }

    public Scope Scope { get; set; }

    /// <summary>The scope of options and paths, where no column can be meant.</summary>
    public Scope Constants => Scope with { Table = null, Random = null };

    /// <summary>Where the current table came from, and how it was read.</summary>
    public string? Reading { get; set; }

    /// <summary>In a check, models are planned and not fitted.</summary>
    public bool IsDry { get; init; }

    /// <summary>
    /// In a check, whether the current table is unknown: after an error in reading it, or after C# that sets it.
    /// </summary>
    public bool TableIsUnknown { get; set; }

    public bool IsRepetition => Workspace.RepetitionSeed is not null;

    /// <summary>Null unless the table has imputed copies. A check has none, and fills the gaps once.</summary>
    public Copies? Copies { get; set; }

    /// <summary>Whether it runs one of those copies.</summary>
    public bool IsCopy { get; private init; }

    public ImmutableDictionary<string, ModelPlan> Plans { get; set; } = ImmutableDictionary<string, ModelPlan>.Empty;

    public ImmutableDictionary<string, Result> Results { get; set; } = ImmutableDictionary<string, Result>.Empty;

    /// <summary>In a check, what each effect and regression would answer.</summary>
    public ImmutableDictionary<string, Posed[]> Questions { get; set; } = [];

    /// <summary>The objects that hold the variables of earlier C# blocks.</summary>
    public object?[] Submissions { get; set; } = [];

    /// <summary>
    /// A copy for one repetition, with its own random stream. It has none of the results that the body makes anew.
    /// </summary>
    public Session Fork(long seed, int index, IEnumerable<Bound> body, Compute compute, bool isDry)
    {
        var random = new RandomStream(seed, RandomPurpose.Repetition, index);
        var workspace = new Workspace(compute)
        {
            History = Workspace.History,
            RepetitionSeed = random.Seed(),
            Learners = Workspace.Learners,
        };
        IEnumerable<Bound> makers = body.Where(bound => bound.Step.MakesResult);
        string[] own = [.. makers.Select(bound => bound.Statement.Name?.Text).OfType<string>()];
        Scope scope = Scope with { Random = random, Models = Scope.Models.RemoveRange(own) };
        return new Session(Run, workspace, new Transcript(null, null), scope)
        {
            IsDry = isDry,
            TableIsUnknown = TableIsUnknown,
            failed = failed,
            rowsAreUnknown = rowsAreUnknown,
            Plans = Plans.RemoveRange(own),
            Results = Results.RemoveRange(own),
            Submissions = Submissions,
        };
    }

    public Session ForCopy(Table table, IEnumerable<string> changed)
    {
        var copy = new Session(Run, Workspace.ForCopy(), new Transcript(null, null), Scope)
        {
            IsCopy = true,
            Plans = Plans,
            Results = Results,
        };
        copy.SetTable(table, changed);
        return copy;
    }

    /// <summary>Readies a copy's session for a statement, with what its parent has named since.</summary>
    public void Prepare(Session parent, long seed)
    {
        Scope = Scope with
        {
            Parameters = parent.Scope.Parameters,
            Terms = parent.Scope.Terms,
            Random = new RandomStream(seed, RandomPurpose.Data),
            Models = Scope.Models.SetItems(
                parent.Scope.Models.Where(model => parent.Results.GetValueOrDefault(model.Key) is StoredModel)
            ),
        };
        Workspace.Compute = parent.Workspace.Compute.Serial;
        Transcript.Clear();
    }

    /// <summary>The way back to the present state, here and in each imputed copy.</summary>
    public Action Undoer()
    {
        var state = (Scope, Reading, Plans, Results, Submissions, Copies, Workspace.History, Workspace.Imputed);
        Action? undoCopies = Copies?.Undoer();

        // The stream is wound back in place, since a C# variable may hold it.
        RandomStream random = Scope.Random!;
        var position = random.Position;
        return () =>
        {
            (Scope, Reading, Plans, Results, Submissions, Copies, Workspace.History, Workspace.Imputed) = state;
            random.Position = position;
            undoCopies?.Invoke();
        };
    }

    /// <summary>
    /// With <paramref name="onError"/>, an error does not stop the statements that can do without the one that failed.
    /// </summary>
    public void Execute(IEnumerable<Bound> statements, Action<IpsException>? onError = null)
    {
        foreach (Bound bound in statements)
        {
            bool lacksTable = bound.Step.NeedsData && (TableIsUnknown || (IsDry && Scope.Table is null));
            if (bound.IsBroken || lacksTable || failed.AreUsedBy(bound.Statement, Scope.Terms))
            {
                DoWithout(bound);
                continue;
            }

            if (TryRun(bound) is not { } error)
            {
                continue;
            }

            if (onError is null)
            {
                throw error;
            }

            if (error.IsPermanent || !rowsAreUnknown)
            {
                onError(error);
            }

            if (IsDry)
            {
                DoWithout(bound);
            }
            else if (bound.Step.ShapesData)
            {
                return;
            }
        }
    }

    public ModelPlan PlanModel(string name, ModelSpec spec, Scope scope, IEnumerable<Statement>? effects = null) =>
        new(name, Run.Checkpoint?.WithItsDefaults(spec) ?? spec, scope, Workspace, effects);

    /// <summary>In a check, passes over the statements that use a name.</summary>
    public void PassOver(Name name) => failed = failed.With(name);

    public void Warn(string code, string message) => Workspace.Announce(code, message);

    /// <summary><paramref name="changed"/> are the columns that earlier models should see too.</summary>
    public void SetTable(Table table, params IEnumerable<string> changed)
    {
        Workspace.History = Workspace.History.With(table, changed);
        Scope = (Scope with { Panel = PanelFor(table) }).WithCurrent(table);
    }

    /// <summary>Says what was done to the data, in the text output and in the report.</summary>
    public void TellOfData(string line)
    {
        Transcript.DataSteps.Add(line);
        if (!IsDry)
        {
            Transcript.Mention(line);
        }
    }

    public void Add(Result result)
    {
        Results = result.Name.Length > 0 ? Results.SetItem(result.Name, result) : Results;
        Transcript.Results.Add(result);
        if (!IsRepetition && !IsCopy)
        {
            Transcript.Add(View.Of(result));
        }
    }

    /// <summary>
    /// A statement's models, without those that failed in this repetition or were not fitted in a check.
    /// </summary>
    public Model[] ModelsOf(Statement statement) =>
        [
            .. statement
                .Models.Select(name =>
                    Multiplied(name, one => Results.GetValueOrDefault(one) as Model, (a, b) => a.Times(b))
                )
                .OfType<Model>(),
        ];

    /// <summary>Null if the model, or a factor of the product, failed.</summary>
    public ModelPlan? PlanOf(Name name) => Multiplied(name, Plans.GetValueOrDefault, (a, b) => a.Times(b));

    /// <summary>The value of <c>seed=</c>, which is also noted for the report.</summary>
    public long? SeedOf(Statement statement)
    {
        long? seed = Constants.Seed(statement.Options);
        if (seed is not null)
        {
            int line = statement.Location.Source.Locate(statement.Location.Offset).Line;
            Transcript.Settings.Add($"Line {line} ({statement.Keyword}) has seed {Wording.Number(seed.Value)}.");
        }

        return seed;
    }

    /// <summary>The panel, if it holds for the next table. One of another origin ends it, as <c>data</c> does.</summary>
    private PanelLayout? PanelFor(Table table)
    {
        if (Scope.Panel is not { } panel || panel.Origin != table.Origin)
        {
            return null;
        }

        if (panel.Covers(table))
        {
            return panel;
        }

        Warn(
            "panel-ended",
            $"The new table has other rows, or other values of {panel.Unit} or {panel.Time}, so it is no longer a panel. "
                + "Declare the panel after this change."
        );
        return null;
    }

    private static T? Multiplied<T>(Name name, Func<string, T?> find, Func<T, T, T> times)
        where T : class =>
        name.Factors.Select(one => find(one.Text)).Aggregate((a, b) => a is null || b is null ? null : times(a, b));

    /// <summary>Runs a statement, and returns its error if it has one.</summary>
    private IpsException? TryRun(Bound bound)
    {
        Statement statement = bound.Statement;
        Workspace.Compute.Cancellation.ThrowIfCancellationRequested();
        place = statement.Location;
        try
        {
            rowsAreUnknown &= statement.Keyword != "data";
            rowsAreUnknown |= IsDry && ModelFunctions.ModelsIn(statement, Scope.HostFunctions).Any();
            if (Copies is not null && bound.Step.RunsOnEachCopy)
            {
                Copies.Run(bound);
            }
            else
            {
                bound.Step.Run(bound, this);
            }

            failed = bound.Step.MakesResult ? failed : failed.Without(statement.Name);
            return null;
        }
        catch (IpsException error)
        {
            return error.OrAt(statement.Location);
        }
        catch (OutOfMemoryException)
        {
            string message =
                $"This needs more than the {Wording.Bytes(MemoryBudget.Available)} of memory here. "
                + "Use fewer rows, columns or threads.";
            return new IpsException(message, statement.Location) { IsPermanent = true, Code = ErrorCodes.Limit };
        }
    }

    /// <summary>Notes what a check cannot know, now that a statement has failed or been passed over.</summary>
    private void DoWithout(Bound bound)
    {
        Statement statement = bound.Statement;
        switch (statement.Keyword)
        {
            case "let" or "terms" or "param" when statement.Name is not null:
                failed = failed.With(statement.Name);
                break;
            case "keep" or "":
                failed = failed.With(statement.Name);
                rowsAreUnknown = true;
                break;
            default:
                TableIsUnknown |= bound.Step.ShapesData;
                break;
        }
    }

    private Diagnostic Announce(string code, string message)
    {
        var warning = new Diagnostic(code, message, place);
        return rowsAreUnknown ? warning : Transcript.Warn(warning);
    }
}
