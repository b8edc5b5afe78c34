using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ShowStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder) =>
        binder.Find(
            Subject(bound).Text != "data"
                ? Subject(bound)
                : throw new IpsException("show prints a result. To see the table's columns, write describe."),
            "results"
        );

    public override void Run(Bound bound, Session session)
    {
        if (!session.IsDry)
        {
            session.Transcript.Show(session.Results[Subject(bound).Text].View.Full);
        }
    }
}
