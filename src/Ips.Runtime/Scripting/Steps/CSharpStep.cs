using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

internal sealed class CSharpStep : Step
{
    public override void Bind(Bound bound, Binder binder)
    {
        bound.Block = binder.Options.AllowCSharp
            ? binder.AddBlock(bound.Statement.Code!)
            : throw new IpsException(
                "C# blocks are turned off here. Remove this one or, if you trust the script, "
                    + "run it without --no-csharp (a host sets AllowCSharp)."
            );
        binder.HasData |= bound.Block.MaySetData;
    }

    /// <summary>Passes on what the compiler found in the blocks among these statements.</summary>
    public static void Warn(IEnumerable<Bound> statements, Session session)
    {
        foreach (Diagnostic warning in statements.SelectMany(bound => bound.Block?.Warnings ?? []))
        {
            session.Transcript.Warn(warning);
        }
    }

    public override void Run(Bound bound, Session session)
    {
        // A simulation warns once for all its repetitions.
        if (!session.IsRepetition)
        {
            Warn([bound], session);
        }

        if (session.IsDry)
        {
            session.TableIsUnknown |= bound.Block!.MaySetData;
            session.Run.Files.SkippedCode = true;
        }
        else
        {
            session.Run.Blocks.Run(bound.Block!, session);
        }
    }
}
