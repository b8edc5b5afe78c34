using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>The text after <c>--set name=</c>. The param's own value says how to read it.</summary>
internal sealed record CommandLineValue(string Text);

internal sealed class ParamStep : Step
{
    public override bool Repeats => false;

    public override void Bind(Bound bound, Binder binder) => binder.Claim(bound.Statement.Name!, "param");

    public override void Run(Bound bound, Session session)
    {
        (string name, Expression subject) = (bound.Statement.Name!.Text, bound.Statement.Subject!);
        if (session.Scope.Terms.Find(name) is not null)
        {
            throw Evaluator.Mistake($"{name} already names terms. Choose another name.", bound.Statement.Name);
        }

        Value value = session.Constants.Evaluate(subject);
        object? given = session.Run.Options.Parameters.GetValueOrDefault(name);
        value =
            given is CommandLineValue typed ? Read(name, typed.Text, value, session.Constants)
            : given is null ? value
            : Value.Of(given);
        if (
            value is { Shape: Shape.Single, Column: TextColumn { Values: [string text] } }
            && (given is CommandLineValue || (given is null && session.Run.Files.IsTyped(subject, text)))
        )
        {
            session.Run.Files.Typed[name] = text;
        }

        session.Scope = session.Scope with { Parameters = session.Scope.Parameters.SetItem(name, value) };
        IEnumerable<string> shown = Enumerable.Range(0, value.Column.Length).Select(i => value.Column.Show(i) ?? "NA");
        session.Transcript.Settings.Add($"Parameter {name} is {Wording.List(shown, most: 50)}.");
    }

    private static Value Read(string name, string text, Value usual, Scope constants)
    {
        if (usual is { Shape: Shape.Single, Column: TextColumn })
        {
            return Value.Of(text is ['"', .. var inner, '"'] ? inner : text);
        }

        try
        {
            return constants.Evaluate(ScriptParser.ParseExpression(new SourceText("--set", text)));
        }
        catch (IpsException)
        {
            string wanted =
                usual.Shape == Shape.List ? "a list such as [1, 2]"
                : usual.Column is NumberColumn { IsLogical: true } ? "true or false"
                : "a number";
            throw new IpsException($"--set gives {name} the value {Wording.Quote(text)}, and it needs {wanted}.");
        }
    }
}
