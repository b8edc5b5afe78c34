using System.Text.Json;
using Ips.Lang.Diagnostics;
using Ips.Lang.Parsing;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;

namespace Ips.Cli.Serving;

/// <summary>Answers one client's requests in turn, and keeps its fitted models between them. It is not thread-safe.</summary>
internal sealed class Server(ScriptOptions scripts, RunOptions running)
{
    private const int Protocol = 1;

    private readonly Dictionary<string, (Model Model, Table Data)> models = [];

    /// <summary>One line of JSON, whatever the request holds.</summary>
    public string Answer(string line)
    {
        Fields answer = SharedOptions.Guard(() => Dispatch(line), error => Reply.Of([], [], [error]));
        answer.Insert(0, "protocol", Protocol);
        return JsonFormat.Write(answer, indented: false);
    }

    private static JsonDocument Parse(string line)
    {
        try
        {
            return JsonDocument.Parse(line);
        }
        catch (JsonException error)
        {
            throw new IpsException($"A request is one line of JSON, and this is not: {error.Message}");
        }
    }

    /// <summary>A model's values on the caller's rows, with NaN on those that it left out.</summary>
    private static string OnAllRows(IReadOnlyList<double> values, Model model, Table data)
    {
        double[] all = Vectors.Filled(data.RowCount, double.NaN);
        for (int i = 0; i < values.Count; i++)
        {
            all[model.Rows[i] - 1] = values[i];
        }

        return PackedNumbers.Pack(all);
    }

    private Fields Dispatch(string line)
    {
        using JsonDocument document = Parse(line);
        var request = new Message(document.RootElement);
        if (request.Count("protocol") != Protocol)
        {
            throw new IpsException($"This ips speaks protocol {Protocol}. Install the client that comes with it.");
        }

        foreach (string name in request.Has("forget") ? request.Texts("forget").OfType<string>() : [])
        {
            models.Remove(name);
        }

        return request.Text("do") switch
        {
            "fit" => Fit(request),
            "effect" => Reply.Of(Effect(request)),
            "regress" => Reply.Of(Regress(request)),
            "balance" => Reply.Of(Balance(request)),
            "predict" => Predict(request),
            "run" => ScriptRequest.Run(request, scripts, running),
            var other => throw new IpsException(
                $"There is no request {Wording.Quote(other)}. They are fit, effect, regress, balance, predict and run."
            ),
        };
    }

    private Fields Fit(Message request)
    {
        string name = request.Text("model");
        Table data = TableReader.Read(request.Part("data"));
        ModelSpec written = ModelSpec.Parse(request.Text("formula"));
        OptionSet options = RequestOptions.Merge(written.Settings, request, "model", data);
        Model model = Model.Fit(data, new ModelSpec(written.Left, written.Right, options), running);

        Fields reply = Reply.Of(model);

        // A model outside a script is named "model", which its heading would say twice.
        string text = model.ToString();
        reply["text"] = text.StartsWith("model model", StringComparison.Ordinal) ? text["model ".Length..] : text;
        reply["weights"] = OnAllRows(model.Weights, model, data);
        reply["scores"] = OnAllRows(model.Plan.HasScore ? model.Scores : [], model, data);
        models[name] = (model, data);
        return reply;
    }

    private Effect Effect(Message request)
    {
        (Model model, Table data) = Find(request);
        Statement written = ScriptParser.ParseEffect(new SourceText("effect", request.Text("effect")));
        OptionSet options = RequestOptions.Merge(written.Options, request, "effect", data);
        return model.Effect(written with { Options = options }, running);
    }

    private Regression Regress(Message request)
    {
        (Model model, Table data) = Find(request);
        Statement written = ScriptParser.ParseRegression(new SourceText("formula", request.Text("formula")));
        Statement whole = written with { Options = RequestOptions.Merge(written.Options, request, "regress", data) };
        var workspace = new Workspace(running.ToCompute());
        var plan = new RegressionPlan($"{whole.Subject}", whole, [model.Plan], model.Plan.Frame.Scope, workspace);
        return plan.Estimate([model]);
    }

    private Balance Balance(Message request)
    {
        (Model model, Table data) = Find(request);
        OptionSet options = RequestOptions.Merge(OptionSet.Empty, request, "balance", data);
        if (options.All.FirstOrDefault(option => option.Name.Text != "by") is { } other)
        {
            throw new IpsException($"Here balance takes only by=. For {other.Name}=, run a script.");
        }

        var workspace = new Workspace(running.ToCompute());
        Scope scope = model.Plan.Frame.Scope with { Table = model.RowsNow(), Warn = workspace.Into([]) };
        var groups = options["by"] is { } by ? GroupInputs.OfBalance(by, model.Plan, scope) : null;
        return new Balance("", [model], null, [groups], workspace);
    }

    private Fields Predict(Message request)
    {
        Model model = Find(request).Model;
        Table rows = TableReader.Read(request.Part("data"));
        string? arm = request.Has("arm") ? NormalForm.Of(request.Text("arm")) : null;
        double[] scores = [.. arm is null ? model.Predict(rows) : model.Predict(rows, arm)];
        Fields reply = Reply.Of([], [], []);
        reply["scores"] = PackedNumbers.Pack(scores);
        return reply;
    }

    private (Model Model, Table Data) Find(Message request) =>
        models.TryGetValue(request.Text("model"), out var found)
            ? found
            : throw new IpsException($"There is no model {Wording.Quote(request.Text("model"))}. Fit it first.");
}
