using Ips.Lang.Diagnostics;
using Ips.Lang.Specs;
using Ips.Lang.Syntax;
using Ips.Runtime.Analysis.Plans;
using Ips.Runtime.Expressions;
using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>What one kind of statement does. Its syntax and options are in <see cref="StatementShapes"/>.</summary>
internal abstract class Step
{
    private static readonly Dictionary<string, Step> All = new()
    {
        ["param"] = new ParamStep(),
        ["data"] = new DataStep(),
        ["keep"] = new KeepStep(),
        ["let"] = new LetStep(),
        ["label"] = new LabelStep(),
        ["panel"] = new PanelStep(),
        ["split"] = new SplitStep(),
        ["impute"] = new ImputeStep(),
        ["copies"] = new CopiesStep(),
        ["terms"] = new TermsStep(),
        ["describe"] = new DescribeStep(),
        ["model"] = new ModelStep(),
        ["load"] = new LoadStep(),
        ["effect"] = new EffectStep(),
        ["regress"] = new RegressStep(),
        ["sensitivity"] = new SensitivityStep(),
        ["balance"] = new BalanceStep(),
        ["test"] = new TestStep(),
        ["simulate"] = new SimulateStep(),
        ["csharp"] = new CSharpStep(),
        ["show"] = new ShowStep(),
        ["save"] = new SaveStep(),
        ["plot"] = new PlotStep(),
        ["report"] = new ReportStep(),
    };

    public virtual bool NeedsData => false;

    public virtual bool MakesResult => false;

    /// <summary>Whether it may stand inside <c>simulate</c>.</summary>
    public virtual bool Repeats => true;

    /// <summary>Whether the statements after it cannot do without it.</summary>
    public virtual bool ShapesData => Repeats && !MakesResult;

    /// <summary>After <c>impute</c> or <c>copies</c>.</summary>
    public virtual bool RunsOnEachCopy => NeedsData;

    public static Step Of(string keyword) => All[keyword];

    public static Step? Find(string keyword) => All.GetValueOrDefault(keyword);

    /// <summary>Declares its names, and throws for what is wrong whatever the data.</summary>
    public virtual void Bind(Bound bound, Binder binder) { }

    public abstract void Run(Bound bound, Session session);

    /// <summary>The plans of a statement's models, without those that failed in this repetition or check.</summary>
    protected static ModelPlan[] PlansOf(Statement statement, Session session) =>
        [.. statement.Models.Select(session.PlanOf).OfType<ModelPlan>()];

    protected static Expression RequiredOption(Statement statement, string name, string meaning) =>
        statement.Options[name]
        ?? throw Evaluator.Mistake(
            $"{statement.Keyword} needs {name}=, {meaning}, as in {StatementShapes.Of(statement.Keyword).Example}.",
            statement.Location
        );

    protected static Name ColumnName(Expression given, string role) =>
        given switch
        {
            Name name => name,
            Literal { Value: string text } => throw Evaluator.Mistake(
                $"The {role} is a column's name, which takes no double quotes: {Deparser.QuoteName(text)}.",
                given
            ),
            _ => throw Evaluator.Mistake(
                $"The {role} must be a column's name, and {Wording.Shorten(given.ToString())} is not. "
                    + "Make that column first, with let.",
                given
            ),
        };

    protected static void RequireColumn(Name name, Scope scope)
    {
        if (scope.Table!.Find(name.Text) is null)
        {
            string problem = $"There is no column {Wording.Quote(name.Text)}.";
            throw Suggestions.Unknown(problem, name, scope.Table.ColumnNames, "columns");
        }
    }

    protected static void RequireNameInSimulation(Bound bound, Binder binder)
    {
        string keyword = bound.Statement.Keyword;
        if (binder.InSimulation && bound.Statement.Name is null)
        {
            throw new IpsException(
                $"A {keyword} table inside simulate is not printed. Name it for C# to read, as in {keyword} b = ..., "
                    + "or move it outside the block."
            );
        }
    }
}
