using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class ShowStep : OutputStep
{
    public override void Bind(Bound bound, Binder binder)
    {
        if (TableRequest.Names(bound.Statement).Any(name => name.Text == "data"))
        {
            throw new IpsException("show prints a result. To see the table's columns, write describe.");
        }

        TableRequest.Bind(bound.Statement, binder);
    }

    public override void Run(Bound bound, Session session)
    {
        var request = new TableRequest(bound.Statement, session);
        if (!session.IsDry)
        {
            // The tables are made even when nothing prints them, so that an error in terms= is never missed.
            IReadOnlyList<Output.Grid> grids = request.Grids(isSaved: false);
            session.Transcript.Show(() => grids);
        }
    }
}
