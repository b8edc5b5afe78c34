using System.Text.Json;
using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Data;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Running;

namespace Ips.Cli.Serving;

/// <summary>Answers one client's requests in turn, and keeps its results between them. It is not thread-safe.</summary>
internal sealed class Server(ScriptOptions scripts, RunOptions running, TextWriter progress)
{
    private const int Protocol = 1;

    private readonly Dictionary<string, Kept> kept = [];

    /// <summary>One line of JSON, whatever the request holds.</summary>
    public string Answer(string line)
    {
        Fields answer = SharedOptions.Guard(() => Read(line), error => Reply.Of([], [], [error]));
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

    private static Fields With(string name, object? value)
    {
        Fields reply = Reply.Of([], [], []);
        reply[name] = value;
        return reply;
    }

    private static double? LevelOf(Message request) =>
        !request.Has("level") ? null
        : request.Numbers("level") is [var level] ? level
        : double.NaN;

    private static Fields Split(Message request, Caller caller)
    {
        Table data = TableReader.Read(request.Part("data"));
        Session session = caller.NewSession();
        session.SetTable(data);
        var statement = new Statement("split", Nodes.Nowhere)
        {
            Subject = RequestOptions.Term(request.Text("time"), "time", data),
            Options = RequestOptions.Merge(OptionSet.Empty, request, "split", data),
        };
        caller.Run(statement, session);

        // The caller repeats its own rows, by the column unit.
        Table made = session.Scope.Table!;
        Table added = made.WithOnly(
            made.Columns.Where(one => data.Find(one.Key) is null || one.Key == session.Scope.Panel!.Event)
        );
        Fields reply = Reply.Of([], session.Transcript.Warnings, []);
        reply["data"] = TableWriter.Write(added, new Dictionary<string, Table>());
        return reply;
    }

    private Fields Read(string line)
    {
        using JsonDocument document = Parse(line);
        var request = new Message(document.RootElement);
        if (request.Count("protocol") != Protocol)
        {
            throw new IpsException($"This ips speaks protocol {Protocol}. Install the client that comes with it.");
        }

        foreach (string name in request.Has("forget") ? request.Texts("forget").OfType<string>() : [])
        {
            kept.Remove(name);
        }

        if (request.Has("folder"))
        {
            ScriptRequest.Enter(request.Path("folder"));
        }

        using ProgressLines? lines = request.Has("progress") ? new(progress, request.Count("progress")) : null;
        RunOptions watched = running with { Progress = lines is null ? null : lines.Report };
        if (request.Text("do") == "run")
        {
            return ScriptRequest.Run(request, scripts, watched);
        }

        var caller = new Caller(scripts, watched, Dialect.Of(request.Optional("language")));
        try
        {
            return Dispatch(request.Text("do"), request, caller);
        }
        catch (IpsException error)
        {
            throw new IpsException(caller.Dialect.Say(error.Message), error.Location)
            {
                Code = error.Code,
                IsPermanent = error.IsPermanent,
            };
        }
    }

    private Fields Dispatch(string verb, Message request, Caller caller) =>
        verb switch
        {
            "fit" => Keep(request.Text("model"), FitRequest.Fit(request, DataOf(request, caller), caller)),
            "times" => Keep(
                request.Text("keep"),
                FitRequest.Times(ModelOf(request), ModelOf(request, "other"), caller)
            ),
            "effect" or "regress" or "balance" or "test" => Keep(
                request.Optional("keep"),
                ResultRequest.Answer(verb, request, ModelOf(request), caller)
            ),
            "sensitivity" => Keep(
                request.Optional("keep"),
                ResultRequest.Answer(verb, request, Find<Effect>(request.Text("result"), "effect"), caller)
            ),
            "estimates" => With(
                "estimates",
                Estimates.Of(
                    Estimated(request).Result,
                    LevelOf(request),
                    request.Flag("exponentiate"),
                    caller.Running.ToCompute()
                )
            ),
            "covariance" => With("covariance", PackedNumbers.Pack(Estimates.Covariance(Estimated(request).Result))),
            "influence" => RowValues.Influence(Estimated(request)),
            "save" or "plot" or "report" => OutputRequest.Answer(
                verb,
                request,
                [.. request.Texts("results").Select(name => Find<Result>(name ?? "", "result"))],
                caller
            ),
            "predict" => Predict(request),
            "split" => Split(request, caller),
            _ => throw new IpsException(
                $"There is no request {Wording.Quote(verb)}. Install the client that comes with this ips."
            ),
        };

    private Dataset DataOf(Message request, Caller caller)
    {
        string key = Dataset.KeyOf(request);
        return kept.Values.Select(one => one.Data).FirstOrDefault(data => data.Key == key)
            ?? new Dataset(request, key, caller);
    }

    private Fields Keep(string? name, (Kept Made, Fields Reply) answer)
    {
        if (name is not null)
        {
            kept[name] = answer.Made;
        }

        return answer.Reply;
    }

    private Fields Predict(Message request)
    {
        Model model = ModelOf(request).RequireOneFit("score");
        Table rows = TableReader.Read(request.Part("data"));
        string? arm = request.Has("arm") ? NormalForm.Of(request.Text("arm")) : null;
        return With("scores", PackedNumbers.Pack([.. arm is null ? model.Predict(rows) : model.Predict(rows, arm)]));
    }

    private Kept Estimated(Message request) =>
        Find<Result>(request.Text("result"), "result")
            is { Result: Model or Effect or Regression, IsProduct: false } found
            ? found
            : throw new IpsException("Only a fitted model, an effect or a regression has estimates with errors.");

    private Kept ModelOf(Message request, string field = "model") => Find<Model>(request.Text(field), "model");

    private Kept Find<T>(string name, string kind) =>
        kept.TryGetValue(name, out Kept? found) && found.Result is T
            ? found
            : throw new IpsException($"There is no {kind} {Wording.Quote(name)}. Fit it first.");
}
