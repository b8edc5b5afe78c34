using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class DescribeStep : Step
{
    public override bool NeedsData => true;

    public override bool Repeats => false;

    public override void Run(Bound bound, Session session)
    {
        var view = new TableView(session.Scope.Table!, session.Reading, session.Warn);
        if (!session.IsDry)
        {
            session.Transcript.Add(view);
        }
    }
}
