using System.Collections.Immutable;
using Ips.Lang.Syntax;
using Ips.Runtime.Scripting.CSharp;
using Ips.Runtime.Scripting.Running;
using Ips.Runtime.Scripting.Steps;

namespace Ips.Runtime.Scripting.Binding;

/// <summary>A statement at one place in a script. A <c>do</c> can put the same statement at several.</summary>
internal sealed class Bound(Statement statement)
{
    public Statement Statement => statement;

    public Step Step { get; } = Step.Find(statement.Keyword) ?? new UnknownStep();

    public ImmutableArray<Bound> Body { get; set; } = [];

    public Block? Block { get; set; }

    /// <summary>The statement that made the result which this one is about.</summary>
    public Statement? Source { get; set; }

    /// <summary>Whether it has an error already, so that a check passes over it.</summary>
    public bool IsBroken { get; set; } = statement.IsUnread;

    /// <summary>Stands for an unread statement that could have done anything.</summary>
    private sealed class UnknownStep : Step
    {
        public override void Run(Bound bound, Session session) =>
            throw new InvalidOperationException("An unread statement cannot run.");
    }
}
