using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Storage;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>The form of <c>save</c> that stores a model for <c>load</c>.</summary>
internal static class ModelSaving
{
    /// <summary>False if the file is of another kind.</summary>
    public static bool TrySave(Statement statement, Expression target, Session session)
    {
        if (!session.Constants.Text(target, "A path").EndsWith(ModelFile.Ending, StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        bool IsModel(string name) =>
            session.IsDry ? session.Plans.ContainsKey(name) : session.Results.GetValueOrDefault(name) is Model;

        if (statement.Models is not [var name] || !IsModel(name.Text))
        {
            throw Evaluator.Mistake(
                $"A {ModelFile.Ending} file holds one fitted model. Name one, or change the file's ending.",
                target
            );
        }

        session.Plans.GetValueOrDefault(name.Text)?.RequireStorable();
        statement.Options.RefuseAllBut("to", "is for tables, and a stored model is written as it is. Remove it.");

        session.Run.Files.WriteBytes(target, [ModelFile.Ending], session, (_, stream) =>
            ((Model)session.Results[name.Text]).Save(stream)
        );
        return true;
    }
}
