using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class LoadStep : Step
{
    public override bool MakesResult => true;

    public override bool Repeats => false;

    public override void Bind(Bound bound, Binder binder) => binder.Declare<StoredModel>(bound.Statement);

    public override void Run(Bound bound, Session session)
    {
        (string name, Expression file) = (bound.Statement.Name!.Text, bound.Statement.Subject!);
        using Stream? stream = session.Run.Files.Open(file, session);
        if (stream is null)
        {
            // In a check, the script has yet to write the file. What uses the model is then passed over.
            session.PassOver(bound.Statement.Name);
            return;
        }

        string source = Wording.Quote(session.Constants.Text(file, "load"));
        var model = StoredModel.Load(stream, name, source, session.Scope.HostFunctions);
        session.Run.Checkpoint?.Depend(Analysis.Storage.ModelFile.Fingerprint(model.Record));
        session.Scope = session.Scope with { Models = session.Scope.Models.SetItem(name, new Scored(model)) };
        if (!model.Converged)
        {
            session.Warn("not-converged", $"load {name}: The stored fit did not converge. Do not rely on its scores.");
        }

        if (!session.IsDry)
        {
            session.Add(model);
        }
    }

    private sealed class Scored(StoredModel model) : IScoredModel
    {
        public double[] Scores(Table rows, string? arm, Warn warn) => model.Scores(rows, arm, warn);

        public double[] Weights(Table rows) =>
            throw new IpsException(StoredModel.HasNoRows(model.Name)) { IsPermanent = true };
    }
}
