using System.Collections.Immutable;
using Ips.Lang.Diagnostics;
using Ips.Lang.Formulas;
using Ips.Lang.Syntax;
using Ips.Runtime.Numerics;

namespace Ips.Runtime.Expressions;

/// <summary>Hears a warning: its code, and a message that says what to do.</summary>
internal delegate void Warn(string code, string message);

/// <summary>What the names in an expression can mean.</summary>
internal sealed record Scope
{
    /// <summary>Null where only constants make sense.</summary>
    public Table? Table
    {
        get;
        init => (field, IsTableCurrent) = (value, false);
    }

    /// <summary>
    /// Whether the table is all of a script's current one. Setting the table clears this, so that a model's rows, of
    /// which some may have been left out, never pass for that.
    /// </summary>
    public bool IsTableCurrent { get; private init; }

    /// <summary>Null if none was declared, or if it was for a table of another origin.</summary>
    public PanelLayout? Panel
    {
        get => field?.Origin == Table?.Origin ? field : null;
        init;
    }

    /// <summary>How the script last changed a table's rows. Read it through <see cref="RowTrail.Of"/>.</summary>
    public RowTrail? Trail { get; init; }

    public ImmutableDictionary<string, Value> Parameters { get; init; } = ImmutableDictionary<string, Value>.Empty;

    public NamedTerms Terms { get; init; } = NamedTerms.None;

    public IReadOnlyDictionary<string, Func<double[], double>> HostFunctions { get; init; } =
        ImmutableDictionary<string, Func<double[], double>>.Empty;

    /// <summary>The models that <c>score</c> and <c>weight</c> can name.</summary>
    public ImmutableDictionary<string, IScoredModel> Models { get; init; } = [];

    /// <summary>Null where draws are refused.</summary>
    public RandomStream? Random { get; init; }

    /// <summary>
    /// Where a formula keeps numbers such as <c>mean(x)</c>. Null outside a formula, where each is computed afresh.
    /// </summary>
    public Summaries? Summaries { get; init; }

    public Warn Warn { get; init; } = (_, _) => { };

    public Scope WithCurrent(Table table) => this with { Table = table, IsTableCurrent = true };

    /// <summary>Declares the table a panel, for a caller that has no statement to do so.</summary>
    public Scope WithPanel(string unit, string time)
    {
        static Name Named(string column) =>
            new(new Location(new SourceText("panel", column), 0, column.Length), column);

        return this with
        {
            Panel = new PanelLayout(Table!, Named(unit), Named(time)),
        };
    }

    /// <summary>False where a host's function has taken the name.</summary>
    public bool IsBuiltIn(Call call) => !HostFunctions.ContainsKey(call.Function);

    public void RefuseClash(Name name, string kind)
    {
        if (Table?.Find(name.Text) is not null)
        {
            throw new IpsException(
                $"{Wording.Quote(name.Text)} is both a column and a {kind} name. Rename the {kind} statement.",
                name.Location
            )
            {
                IsPermanent = true,
                Code = ErrorCodes.Duplicate,
            };
        }
    }
}
