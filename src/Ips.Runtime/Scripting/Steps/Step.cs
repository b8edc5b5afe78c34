using Ips.Runtime.Scripting.Binding;
using Ips.Runtime.Scripting.Running;

namespace Ips.Runtime.Scripting.Steps;

/// <summary>What one kind of statement does. Its syntax and options are in <see cref="Lang.Specs.StatementShapes"/>.</summary>
internal abstract class Step
{
    private static readonly Dictionary<string, Step> All = new()
    {
        ["param"] = new ParamStep(),
        ["data"] = new DataStep(),
        ["keep"] = new KeepStep(),
        ["let"] = new LetStep(),
        ["terms"] = new TermsStep(),
        ["describe"] = new DescribeStep(),
        ["model"] = new ModelStep(),
        ["effect"] = new EffectStep(),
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
    public bool ShapesData => Repeats && !MakesResult;

    public static Step Of(string keyword) => All[keyword];

    /// <summary>Declares its names, and throws for what is wrong whatever the data.</summary>
    public virtual void Bind(Bound bound, Binder binder) { }

    public abstract void Run(Bound bound, Session session);
}
