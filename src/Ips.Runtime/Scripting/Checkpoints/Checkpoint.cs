using System.Globalization;
using System.Text.Json.Nodes;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Output;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Checkpoints;

/// <summary>Keeps each simulation and bootstrap of a run in a folder, and computes only what is missing there.</summary>
internal sealed class Checkpoint : Repeater
{
    private const int NewestFormat = 2;

    private readonly CheckpointOptions options;
    private readonly Warn warn;
    private readonly string work;
    private readonly List<string> data = [];
    private int stages;

    /// <summary>Whether the data so far has numbers from C# or the host, and not only from files.</summary>
    private bool restsOnNumbers;

    public Checkpoint(CheckpointOptions options, string script, State parameters, Warn warn)
    {
        (this.options, this.warn) = (options with { Folder = Path.GetFullPath(options.Folder) }, warn);
        JsonObject found = Manifest.Open(
            Path.Combine(this.options.Folder, "checkpoint.json"),
            new Fields
            {
                ["format"] = NewestFormat,
                ["script"] = script,
                ["parameters"] = parameters.In(NewestFormat),
                ["version"] = ScriptSetting.Version,
            }
        );
        if (
            !int.TryParse($"{found["format"]}", CultureInfo.InvariantCulture, out int format)
            || format is < 1 or > NewestFormat
        )
        {
            throw Manifest.Refusal(
                options.Folder,
                $"has format {found["format"]}, and this version of ips reads formats 1 to {NewestFormat}"
            );
        }

        (Format, work) = (format, script + parameters.In(format));
        string? problem =
            $"{found["script"]}" != script ? "holds the work of another script, or of this one before it was edited"
            : $"{found["parameters"]}" != parameters.In(format) ? "holds work with other parameters"
            : null;
        if (problem is not null)
        {
            throw Manifest.Refusal(options.Folder, problem);
        }

        if ($"{found["version"]}" != ScriptSetting.Version)
        {
            warn(
                "checkpoint-version",
                $"The checkpoint was begun by ips {found["version"]}, and this is {ScriptSetting.Version}. "
                    + "Its repetitions are used as they are. For numbers from one version, use a new folder."
            );
        }
    }

    /// <summary>The format of the folder that was opened, which it keeps. A new folder has the newest.</summary>
    public int Format { get; }

    /// <summary>
    /// A model as the version that began this folder would have read it, so that old and new repetitions agree.
    /// </summary>
    public ModelSpec WithItsDefaults(ModelSpec spec)
    {
        if (Format > 1 || spec.Method != ScoreMethod.Ips || !(spec.HasInstrument || spec.Target == ScoreTarget.Treated))
        {
            return spec;
        }

        string option = spec.HasInstrument ? "compliers" : "normalize";
        if (spec.Settings[option] is not null)
        {
            return spec;
        }

        warn(
            "checkpoint-defaults",
            $"The checkpoint was begun when {option}={(spec.HasInstrument ? "kappa" : "true")} was the default, so "
                + "this run uses that. For today's default, give --checkpoint a new folder."
        );
        return spec.With(
            spec.HasInstrument
                ? new ModelOptions { Compliers = ComplierWeights.Kappa }
                : new ModelOptions { Normalize = true }
        );
    }

    /// <summary>Notes a table or variables that the later stages may rest on. The order counts.</summary>
    public void Depend(State state)
    {
        restsOnNumbers |= state.HasNumbers;
        Depend(state.In(Format));
    }

    /// <summary>Notes a file that the later stages may rest on. The order counts.</summary>
    public void Depend(string fingerprint)
    {
        lock (data)
        {
            data.Add(fingerprint);
        }
    }

    public override Draw[] Run(Repetitions repetitions, Compute compute)
    {
        string advice =
            restsOnNumbers && Format > 1 ? " (every digit counts, so round what C# computes if processors differ)" : "";
        var stage = new Stage(options.Folder, ++stages, repetitions, Fingerprint.Of(data), work, advice);
        if (restsOnNumbers && Format == 1 && stage.Missing().Length < stage.Chunks)
        {
            warn(
                "checkpoint-rounded",
                "The checkpoint has format 1, which misses a change after the seventh digit in numbers from C# or the "
                    + "host. Its repetitions are used as they are. "
                    + "If those numbers may have changed, use a new folder."
            );
        }

        if (options.Assignment is { } assignment && assignment.Stage == stage.Number)
        {
            Fill(stage, [.. stage.Missing().Intersect(assignment.Chunks)], repetitions, compute);
            throw new AssignmentFinishedException();
        }

        if (options.Dispatch is null)
        {
            Fill(stage, stage.Missing(), repetitions, compute);
        }
        else if (stage.Missing().Length > 0)
        {
            options.Dispatch(stage, compute);
        }

        return
        [
            .. Enumerable
                .Range(0, stage.Chunks)
                .SelectMany(chunk =>
                    stage.Read(chunk)
                    ?? throw new IpsException(
                        $"A chunk in {stage.Folder} was lost just now. Run the same command again, and it is redone."
                    )
                ),
        ];
    }

    public void Finish(Session session)
    {
        if (stages == 0)
        {
            session.Transcript.Warn(
                new Diagnostic(
                    "not-checkpointed",
                    "Nothing was saved in the checkpoint, which holds only the repetitions of simulate and bootstrap=.",
                    null
                )
            );
        }
    }

    /// <summary>Threads share out repetitions, not chunks, and whichever finishes a chunk saves it.</summary>
    private static void Fill(Stage stage, int[] chunks, Repetitions repetitions, Compute compute)
    {
        (int Chunk, int Index)[] tasks =
        [
            .. chunks.SelectMany(chunk =>
                Enumerable.Range(stage.First(chunk), stage.Length(chunk)).Select(index => (chunk, index))
            ),
        ];
        var draws = new Draw[repetitions.Count];
        int[] done = new int[stage.Chunks];
        int finished = repetitions.Count - tasks.Length;
        compute.For(tasks.Length, task =>
        {
            (int chunk, int index) = tasks[task];
            draws[index] = repetitions.Run(index, compute.Serial);
            if (Interlocked.Increment(ref done[chunk]) == stage.Length(chunk))
            {
                stage.Write(chunk, draws.AsSpan(stage.First(chunk), stage.Length(chunk)).ToArray());
            }

            compute.Report(repetitions.Label, Interlocked.Increment(ref finished) / (double)repetitions.Count);
        });
    }
}
