using Ips.Lang.Formulas;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class TermsStep : Step
{
    public override void Bind(Bound bound, Binder binder) =>
        TermExpander.Expand(bound.Statement.Subject!, NamedTerms.None, null);

    public override void Run(Bound bound, Session session) =>
        session.Scope = session.Scope.Parameters.ContainsKey(bound.Statement.Name!.Text)
            ? throw Evaluator.Mistake(
                $"{bound.Statement.Name} is already a param. Choose another name.",
                bound.Statement.Name
            )
            : session.Scope with
            {
                Terms = session.Scope.Terms.With(bound.Statement.Name.Text, bound.Statement.Subject!),
            };
}
