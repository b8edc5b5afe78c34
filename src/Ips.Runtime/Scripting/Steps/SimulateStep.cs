using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Expressions;
using Ips.Runtime.Numerics;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Checkpoints;
using Ips.Runtime.Scripting.Running;
using Ips.Runtime.Scripting.Simulations;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class SimulateStep : Step
{
    public override bool MakesResult => true;

    public override bool Repeats => false;

    public override void Bind(Bound bound, Binder binder)
    {
        Statement statement = bound.Statement;
        bound.Body = binder.BindSimulation(statement.Body);
        binder.Declare<Simulation>(statement);
        if (!statement.Body.Any(inner => inner.Keyword is "test" or "csharp" || inner.Options["truth"] is not null))
        {
            throw new IpsException(
                "This simulation has nothing to summarise. Give an effect in its block truth=, or add a test."
            );
        }

        string[] models =
        [
            .. Tally.Effects(statement).SelectMany(effect => effect.Models).Select(model => model.Text).Distinct(),
        ];
        if (statement.Options.Word("baseline") is { } baseline && !models.Contains(baseline))
        {
            throw Evaluator.Mistake(
                $"The baseline {Wording.Quote(baseline)} is not a model of an effect with truth=. "
                    + $"{Suggestions.For(baseline, models, "models")}",
                statement.Options["baseline"]!
            );
        }
    }

    public override void Run(Bound bound, Session session)
    {
        Statement statement = bound.Statement;
        (int reps, long seed) = (
            session.Constants.Whole(statement.Options, "reps", 1, 10_000_000) ?? 1000,
            session.SeedOf(statement) ?? 1
        );
        Compute compute = session.Workspace.Compute;
        Bound? firstOnData = bound.Body.FirstOrDefault(inner => inner.Step.NeedsData || inner.Step is DataStep);
        if (session.Workspace.Imputed is not null && firstOnData?.Step is not DataStep)
        {
            throw new IpsException(
                "The table has imputed copies, which a repetition cannot share. "
                    + "Start the block with its own data statement, and impute there."
            )
            {
                IsPermanent = true,
            };
        }

        CSharpStep.Warn(bound.Body, session);
        if (session.IsDry || session.Run.Checkpoint is not null)
        {
            // For a checkpoint, this also reads the block's files, which are part of its fingerprint.
            session
                .Fork(seed, 0, bound.Body, compute, isDry: true)
                .Execute(bound.Body, error => _ = error.IsPermanent ? throw error : 0);
        }

        if (session.IsDry)
        {
            return;
        }

        var tally = new Tally(statement);
        var work = new Repetitions($"simulate {statement.Name!.Text}", reps, seed, (index, serial) =>
        {
            Session repetition = session.Fork(seed, index, bound.Body, serial, isDry: false);
            repetition.Execute(bound.Body, error =>
                repetition.Transcript.Warn(
                    error.IsPermanent ? throw error : new Diagnostic(Draw.Failed, error.Message, error.Location)
                )
            );
            return tally.Record(repetition.Transcript);
        });
        bool sharesState = bound.Body.Any(inner => inner.Block?.Image.SharesState == true);
        if (sharesState && session.Run.Checkpoint is not null)
        {
            session.Warn(
                "not-checkpointed",
                $"The C# in {work.Label} shares variables with code outside it, so its repetitions run here, in "
                    + "order, and are not saved. Use Print or truth= to get results out."
            );
        }

        if (!sharesState && bound.Body.Any(inner => inner.Block is not null))
        {
            session.Run.Checkpoint?.Depend(
                State.OfVariables(
                    session.Submissions,
                    [.. bound.Body.SelectMany(inner => inner.Block?.Image.Reads ?? [])]
                )
            );
        }

        Draw[] draws = sharesState
            ? new Repeater().Run(work, compute with { Threads = 1 })
            : session.Workspace.Repeater.Run(work, compute);
        session.Add(tally.Summarise(draws, seed, session.Transcript));
    }
}
