using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>The requests that make a model: <c>fit</c>, and <c>times</c> for a product of two.</summary>
internal static class FitRequest
{
    public static (Kept, Fields) Fit(Message request, Dataset data, Caller caller)
    {
        (Expression left, Expression right, OptionSet written) = FormulaText.OfModel(request, data.Given);
        OptionSet options = RequestOptions.Merge(written, request, "model", data.Given, Dataset.Options);
        var statement = new Statement("model", Nodes.Nowhere)
        {
            Name = Nodes.Name(request.Optional("name") ?? "model"),
            Formula = new ModelSpec(left, right, options),
            Options = options,
        };
        Session session = data.Open(caller, []);
        caller.Run(statement, session);
        var model = (Model)session.Transcript.Results[0];
        if (request.Optional("title") is { } title)
        {
            foreach (Model fit in model.Copies.Prepend(model))
            {
                fit.Workspace.History = fit.History.WithTitle(fit.Plan, title);
            }
        }

        session.Workspace.Close();
        var kept = new Kept(model, statement, data);
        Fields reply = Reply.Of(kept, [.. data.Warnings, .. session.Transcript.Warnings], caller, data.Steps.Skip(1));
        reply["formula"] = $"{FormulaText.Exact(left)} ~ {FormulaText.Exact(right)}";
        return (kept, RowValues.AddWeights(reply, kept, caller.Dialect));
    }

    public static (Kept, Fields) Times(Kept left, Kept right, Caller caller)
    {
        Kept.RequireDistinctNames([left, right]);
        Model product = ((Model)left.Result).Times((Model)right.Result);
        var kept = new Kept(product, left.Statement, left.Data, left, right);
        return (kept, RowValues.AddWeights(Reply.Of(kept, [], caller, []), kept, caller.Dialect));
    }
}
