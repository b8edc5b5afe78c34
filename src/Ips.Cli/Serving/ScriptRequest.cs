using System.Globalization;
using Ips.Lang.Diagnostics;
using Ips.Runtime.Output;

namespace Ips.Cli.Serving;

/// <summary>The request <c>run</c>: a script with parameters and tables.</summary>
internal static class ScriptRequest
{
    public static Fields Run(Message request, ScriptOptions scripts, RunOptions running)
    {
        Script script = request.Has("file")
            ? Script.Load(request.Path("file"), scripts)
            : Script.Compile(request.Text("text"), scripts);
        Dictionary<string, Table> tables = ByName(request.Parts("tables"), TableReader.Read);
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        RunResult result = script.Run(
            running with
            {
                Parameters = ByName(request.Parts("parameters"), Parameter),
                Tables = tables,
                Output = text,
            }
        );

        Fields reply = Reply.Of(result);
        reply["text"] = text.ToString();
        reply["data"] = result is { Succeeded: true, Data: { } data } ? TableWriter.Write(data, tables) : null;
        return reply;
    }

    /// <summary>The caller may have moved since the process started, and paths in C# follow the process.</summary>
    public static void Enter(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new IpsException($"There is no folder {Wording.Quote(folder)}. Run the script from one that exists.");
        }

        Directory.SetCurrentDirectory(folder);
    }

    private static object Parameter(Message parameter)
    {
        object?[] cells = TableReader.Cells(parameter);
        return cells is [var only] && !parameter.Flag("list") ? only ?? double.NaN : cells;
    }

    public static Dictionary<string, T> ByName<T>(Message[] parts, Func<Message, T> read)
    {
        Dictionary<string, T> all = [];
        foreach (Message part in parts)
        {
            if (!all.TryAdd(part.Text("name"), read(part)))
            {
                throw new IpsException($"{Wording.Quote(part.Text("name"))} is given twice. Keep one.");
            }
        }

        return all;
    }
}
