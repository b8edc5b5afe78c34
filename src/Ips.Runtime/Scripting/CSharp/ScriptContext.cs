using System.ComponentModel;
using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Checkpoints;
using Ips.Runtime.Scripting.Running;

namespace Ips;

/// <summary>
/// The members that a <c>csharp</c> block can use by their bare names. Inside <c>simulate</c> they are the repetition's
/// own.
/// </summary>
/// <remarks>
/// A block may call <see cref="Print"/> from several threads, and the other members from one at a time.
/// </remarks>
public sealed class ScriptContext
{
    /// <summary>A method from outside a simulation must act on the repetition that calls it.</summary>
    private readonly AsyncLocal<Session> current = new();

    internal ScriptContext() { }

    /// <summary>The current table. Setting it changes the table for the statements that follow.</summary>
    /// <exception cref="IpsException">It is read before there is a table, or while there are imputed copies.</exception>
    public Table Data
    {
        get =>
            (Session.Copies is null ? Session.Scope.Table : null)
            ?? throw new IpsException(
                Session.Copies is null
                    ? "There is no table yet. Put a data statement before this block, or set Data."
                    : "The table has imputed copies, so C# has no one table to read or fit. "
                        + "Put this block before impute or copies, or use the pooled results by name."
            )
            {
                IsPermanent = true,
            };
        set
        {
            ArgumentNullException.ThrowIfNull(value);
            Table? before = Session.Scope.Table;
            RowTrail? trail = before is not null && value.IsAmong(before) ? RowTrail.Of(Session.Scope) : null;
            (Session.Copies, Session.Workspace.Imputed) = (null, null);
            Session.SetTable(
                value,
                value.ColumnNames.Where(name =>
                    before?.Origin == value.Origin && before.Find(name)?.Identity != value.Find(name)!.Identity
                )
            );
            Session.Scope = Session.Scope with
            {
                Trail = trail?.Then(RowChange.KeptByCode, Session.Scope)
                    ?? RowTrail.Start(RowChange.MadeByCode, Session.Scope),
            };
            if (value.Origin is FileInfo source)
            {
                Session.Run.Files.Protect(source.FullName);
            }

            if (!Session.IsRepetition)
            {
                Session.Run.Checkpoint?.Depend(Fingerprint.Of(value));
                Session.Transcript.DataSteps.Add(
                    $"C# set the table to {Wording.Count(value.RowCount, "row")} and "
                        + $"{Wording.Count(value.ColumnNames.Count, "column")}."
                );
            }
        }
    }

    /// <summary>
    /// The stream that <c>normal()</c> and <c>uniform()</c> draw from, so that the script's seed fixes these draws too.
    /// </summary>
    public Random Random => new Stream(Session.Scope.Random!);

    /// <summary>Signals Ctrl-C or the host's cancellation. Check it in a long loop.</summary>
    public CancellationToken Cancellation => Session.Workspace.Compute.Cancellation;

    /// <summary>The full path of the folder that the script's own paths are relative to.</summary>
    public string Folder => Session.Run.Setting.Options.Folder!;

    /// <summary>
    /// True in a Slurm task, which runs the script's earlier blocks again. Test it before writing a file.
    /// </summary>
    public bool IsClusterTask => Session.Run.Options.Checkpoint?.Assignment is not null;

    private Session Session =>
        current.Value ?? throw new InvalidOperationException("The script's block is no longer running.");

    /// <summary>Writes a line of output. A result prints as <c>show</c> would print it.</summary>
    public void Print(object? value = null) =>
        Session.Transcript.Print(
            value is Result ? $"{value}".TrimEnd() : Convert.ToString(value, CultureInfo.InvariantCulture) ?? ""
        );

    /// <summary>
    /// Fits a formula as a <c>model</c> statement would, with the script's terms and params, and passes on its
    /// warnings.
    /// </summary>
    /// <param name="formula">Such as <c>d ~ controls | weight=exp</c>.</param>
    /// <param name="data">By default, the current table.</param>
    /// <exception cref="IpsException">The formula or the data allow no fit.</exception>
    public Model Fit(string formula, Table? data = null) =>
        Session
            .PlanModel("model", ModelSpec.Parse(formula), Session.Scope with { Table = data ?? Data })
            .Fit(Session.Workspace);

    /// <summary>A <c>param</c> as a double, int, bool or string, or as an array of one of those.</summary>
    /// <exception cref="IpsException">There is no such param, or it does not fit the type.</exception>
    public T Param<T>(string name)
    {
        Column column = (
            Session.Scope.Parameters.GetValueOrDefault(name)
            ?? throw new IpsException(
                $"There is no param {Wording.Quote(name)}. "
                    + $"{Suggestions.For(name, Session.Scope.Parameters.Keys, "params")}"
            )
            {
                IsPermanent = true,
            }
        ).Column;
        Type type = typeof(T).GetElementType() ?? typeof(T);
        if (
            (!typeof(T).IsArray && column.Length != 1)
            || (type == typeof(int) && column is NumberColumn whole && !whole.Values.All(double.IsInteger))
        )
        {
            throw new IpsException($"The param {name} does not fit in a {typeof(T).Name}. Ask for double or double[].")
            {
                IsPermanent = true,
            };
        }

        var values = Array.CreateInstance(type, column.Length);
        for (int i = 0; i < values.Length; i++)
        {
            values.SetValue(
                Convert.ChangeType(
                    column is NumberColumn numbers ? numbers.Values[i] : column.Show(i),
                    type,
                    CultureInfo.InvariantCulture
                ),
                i
            );
        }

        return (T)(typeof(T).IsArray ? values : values.GetValue(0))!;
    }

    /// <summary>A result or a host's object. The variable of that name calls this.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public T Named<T>(string name) =>
        (Session.Results.GetValueOrDefault(name) ?? Session.Run.Options.Objects.GetValueOrDefault(name)) is T found
            ? (
                found is Model model && Session.Results.ContainsKey(name)
                    ? (T)(object)model.In(Session.Workspace)
                    : found
            )
            : throw new IpsException(
                $"There is no {typeof(T).Name} {Wording.Quote(name)} here: its statement failed, or the name now "
                    + "means something else."
            );

    internal void Enter(Session session) => current.Value = session;

    private sealed class Stream(RandomStream stream) : Random
    {
        public override int Next() => stream.Below(int.MaxValue);

        public override int Next(int minValue, int maxValue) =>
            minValue <= maxValue
                ? (int)(minValue + (long)(Sample() * ((long)maxValue - minValue)))
                : throw new ArgumentOutOfRangeException(nameof(minValue));

        public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

        protected override double Sample() => stream.Uniform();
    }
}
