using Ips.Lang.Diagnostics;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Data;
using Ips.Runtime.Expressions;
using Ips.Runtime.Presentation.Views;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>The value of <c>columns=</c>: what a model's CSV carries over from the data.</summary>
internal static class CarriedColumns
{
    /// <summary>On the model's rows.</summary>
    public static (string Name, Column Values)[] Of(Expression list, ModelPlan model, Session session)
    {
        Scope scope = model.ScopeNow(session.Scope, session.Workspace);
        IEnumerable<Expression> items = list is ListLiteral or Call { Function: "c" } ? list.Children : [list];
        (string Name, Column Values)[] columns = [.. items.Select(item => One(item, scope))];
        if (columns.Select(column => column.Name).Intersect(ModelView.SheetNames(model)).FirstOrDefault() is { } clash)
        {
            throw Evaluator.Mistake(
                $"The file has a column {Wording.Quote(clash)} of its own. "
                    + "Copy yours to another name with let, and list that one.",
                list
            );
        }

        return columns;
    }

    private static (string, Column) One(Expression item, Scope scope)
    {
        string? name = item switch
        {
            Name bare => bare.Text,
            Literal { Value: string quoted } => quoted,
            _ => null,
        };

        // An identifier that cannot be computed with can still be copied.
        return name is null
            ? (item.ToString(), scope.Rows(item))
            : (
                name,
                scope.Table!.Find(name) is { IsAmbiguous: false } found ? found : scope.Table.Use(name, item.Location)
            );
    }
}
