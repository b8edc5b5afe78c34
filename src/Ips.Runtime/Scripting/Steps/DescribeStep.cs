using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class DescribeStep : Step
{
    public override bool NeedsData => true;

    public override bool Repeats => false;

    public override bool RunsOnEachCopy => false;

    public override void Run(Bound bound, Session session)
    {
        var view = new TableView(
            session.Scope.Table!,
            session.Copies is null ? session.Reading : $"{session.Reading} This is the first of the imputed copies.",
            session.Warn
        );
        if (!session.IsDry)
        {
            session.Transcript.Add(view);
        }
    }
}
